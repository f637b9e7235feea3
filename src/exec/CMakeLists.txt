frisket_library(exec DEPS base format texture shader routine render LIBS Threads::Threads)
