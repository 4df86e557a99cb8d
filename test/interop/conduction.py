# Solves for the temperature in a Gmsh file with dolfinx, and prints its integral over the faces tagged 2.
import sys

import gmsh
import ufl
from dolfinx import fem
from dolfinx.fem.petsc import LinearProblem
from dolfinx.io import gmshio
from mpi4py import MPI

gmsh.initialize()
gmsh.option.setNumber('General.Terminal', 0)
gmsh.merge(sys.argv[1])
mesh, regions, tags = gmshio.model_to_mesh(gmsh.model, MPI.COMM_WORLD, 0)
space = getattr(fem, 'functionspace', fem.FunctionSpace)(mesh, ('CG', 1))
u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
dx, dS = ufl.Measure('dx', mesh, subdomain_data=regions), ufl.Measure('dS', mesh, subdomain_data=tags)
flux = ufl.dot(ufl.grad(u), ufl.grad(v))
held = [
    fem.dirichletbc(fem.Constant(mesh, value), fem.locate_dofs_topological(space, 2, tags.find(tag)), space)
    for tag, value in [(1, 0.0), (3, 1.0)]
]
direct = {'ksp_type': 'preonly', 'pc_type': 'lu'}
problem = LinearProblem(flux * dx(7) + 3 * flux * dx(8), fem.Constant(mesh, 0.0) * v * dx, bcs=held, petsc_options=direct)
print(fem.assemble_scalar(fem.form(ufl.avg(problem.solve()) * dS(2))))
