# A script that writes the little-endian words of the file INPUT to the header OUTPUT, as the array ARRAY.
file(READ ${INPUT} digits HEX)
string(REGEX REPLACE "(..)(..)(..)(..)" "0x\\4\\3\\2\\1,\n" words "${digits}")
file(WRITE ${OUTPUT} "#pragma once\nconst uint32_t ${ARRAY}[] = {\n${words}};\n")
