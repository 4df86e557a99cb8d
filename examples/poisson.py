"""Solves -Laplace(u) = 1 with u = 0 on the border, as the solver of a loop:

  meshwright loop meshes/square.mesh --mesh-format vtu --cells 5000 -o run \\
    --solver 'python3 examples/poisson.py {mesh} {solution}'

With {initial} {step} after those, it takes a backward Euler step of du/dt - Laplace(u) = 1.
"""
import sys

import meshio
import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

mesh = meshio.read(sys.argv[1])
points, triangles = mesh.points[:, :2], mesh.cells_dict["triangle"]

corners = points[triangles]
sides = np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)
areas = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])[:, None, None] / 2


def assemble(blocks):
    rows, columns = np.repeat(triangles, 3, axis=1), np.tile(triangles, 3)
    return coo_matrix((blocks.ravel(), (rows.ravel(), columns.ravel()))).tocsr()


matrix = assemble(sides @ sides.transpose(0, 2, 1) / (4 * areas))
mass = assemble(areas * (1 + np.eye(3)) / 12)
load = mass @ np.ones(len(points))
if len(sys.argv) > 3:
    previous, step = meshio.read(sys.argv[3]).point_data["u"].ravel(), float(sys.argv[4])
    matrix, load = matrix + mass / step, load + mass @ previous / step

edges = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
edges, uses = np.unique(edges, axis=0, return_counts=True)
free = np.setdiff1d(np.arange(len(points)), edges[uses == 1])
u = np.zeros(len(points))
u[free] = spsolve(matrix[free][:, free], load[free])

meshio.write(sys.argv[2], meshio.Mesh(mesh.points, [("triangle", triangles)], point_data={"u": u}))
