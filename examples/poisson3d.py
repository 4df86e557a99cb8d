"""Solves -Laplace(u) = 1 with dolfinx, with u = 0 on the walls tagged 1 to 4 and no flux through the others:

    meshwright loop meshes/cube.mesh --solution-format txt --cells 20000 -o run \\
      --solver 'python3 examples/poisson3d.py {mesh} {solution}'
"""
import sys

import meshio
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

given = meshio.read(sys.argv[1])
tags = given.cell_data_dict["medit:ref"]["triangle"]
is_fixed = np.zeros(len(given.points), bool)
is_fixed[given.cells_dict["triangle"][np.isin(tags, [1, 2, 3, 4])]] = True

shape = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.tetrahedron, 1))
domain = mesh.create_mesh(MPI.COMM_SELF, given.cells_dict["tetra"].astype(np.int64), given.points, shape)
space = fem.FunctionSpace(domain, ("Lagrange", 1))

# dolfinx renumbers the vertices, so find the file's vertex of each unknown.
vertex_of = np.empty(len(given.points), int)
vertex_of[space.dofmap.list.array] = np.asarray(domain.geometry.input_global_indices)[domain.geometry.dofmap.array]

u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
walls = fem.dirichletbc(0.0, np.flatnonzero(is_fixed[vertex_of]).astype(np.int32), space)
options = {"ksp_type": "cg", "pc_type": "icc", "ksp_rtol": 1e-10}
solved = LinearProblem(ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, v * ufl.dx, [walls], petsc_options=options).solve()

values = np.empty(len(given.points))
values[vertex_of] = solved.x.array
np.savetxt(sys.argv[2], values)
