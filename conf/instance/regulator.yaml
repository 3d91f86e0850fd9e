description: State feedback as a nonconvex semidefinite program, with Riccati's value as its optimum
generator: conebench.instances.control.state_feedback
problem: NonlinearSDP
