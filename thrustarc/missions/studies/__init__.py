"""Published studies, recomputed: each public module has `run()`, which gives a `Report`."""
