"""Works out from a trace of jobs how long they would take on more cores. docs/tracing.md has the model."""
