/* Takes the static initializers of LLVM's compiler out of the list that runs when the driver is loaded.
   src/jit/backend/llvm_initializers.cpp runs them. The libraries that load cached code keep theirs. */
SECTIONS {
    .llvm_initializers : ALIGN(8) {
        HIDDEN(kLlvmInitializersBegin = .);
        KEEP(*libLLVM*.a:*(EXCLUDE_FILE(*libLLVMSupport.a:* *libLLVMObject.a:* *libLLVMBinaryFormat.a:*
                                        *libLLVMTargetParser.a:* *libLLVMRuntimeDyld.a:*) .init_array))
        HIDDEN(kLlvmInitializersEnd = .);
    }
} INSERT BEFORE .init_array;
