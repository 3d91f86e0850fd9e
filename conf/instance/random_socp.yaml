description: Random cone programs with Iwasaki's structured A and one cone, or a Gaussian A and many
generator: conebench.instances.socp.random_socp
problem: ConeProgram
