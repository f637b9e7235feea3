frisket_library(exec DEPS base format texture accel shader routine inspect render LIBS Threads::Threads)
