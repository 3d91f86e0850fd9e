description: Minimax low-pass FIR filters with a prescribed delay, under a cone constraint per band
generator: conebench.instances.complex_filter.complex_filter
problem: NonlinearSIP
