description: Watson's nonlinear semi-infinite programs, and a complex approximation with a closed form
generator: conebench.instances.nonlinear_sip.standard_sip
problem: NonlinearSIP
