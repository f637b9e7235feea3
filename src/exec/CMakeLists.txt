frisket_library(exec DEPS base format texture shader routine inspect render LIBS Threads::Threads)
