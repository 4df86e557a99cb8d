"""Prints what Gmsh or VTK make of a curved mesh: its volume, its least Jacobian, and how far a node is from its place."""
import json
import sys

import numpy as np


def unbent(points):
    """The inverse of `bend` in test/grids/curved.js."""
    x = 5 * (np.sqrt(1 + 0.4 * points[:, 0]) - 1)
    y = points[:, 1] - x * x / 8
    return np.column_stack([x, y, points[:, 2] - x * y / 7])


def misfit(places, points):
    """The straight cells are affine, so each node must be the affine image of its place in the reference cell."""
    rows = np.column_stack([places, np.ones(len(places))])
    straight = unbent(np.array(points))
    return float(abs(rows @ np.linalg.lstsq(rows, straight, rcond=None)[0] - straight).max())


def by_gmsh(path):
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    mesh, volume, worst = gmsh.model.mesh, 0, 0
    for kind in mesh.getElementTypes():
        _, dimension, _, count, places, _ = mesh.getElementProperties(kind)
        nodes = mesh.getElementsByType(kind)[1][:count]
        worst = max(worst, misfit(np.reshape(places, (count, -1)), [mesh.getNode(node)[0] for node in nodes]))
        if dimension == 3:
            points, weights = mesh.getIntegrationPoints(kind, "Gauss6")
            if kind == 14:  # Gmsh 4.8 has weights that add up to more than its pyramid.
                weights = weights * 4 / 3 / sum(weights)
            volume += (mesh.getJacobians(kind, points)[1].reshape(-1, len(weights)) @ weights).sum()
    for option in ("JacobianDeterminant", "CreateView"):
        gmsh.plugin.setNumber("AnalyseMeshQuality", option, 1)
    gmsh.plugin.run("AnalyseMeshQuality")
    least = min(row[0] for row in gmsh.view.getModelData(gmsh.view.getTags()[-1], 0)[2])
    return {"types": [int(kind) for kind in mesh.getElementTypes()], "volume": volume, "least": least, "misfit": worst}


def by_vtk(path):
    import vtk

    reader = vtk.vtkXMLUnstructuredGridReader() if path.endswith("u") else vtk.vtkUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid, types, worst, signs = reader.GetOutput(), set(), 0, set()
    for i in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(i)
        count = cell.GetNumberOfPoints()
        places = np.reshape(cell.GetParametricCoords(), (count, 3))
        if cell.GetCellType() == 27:  # The places of a pyramid's nodes are those in a cube.
            places[:, :2] *= 1 - places[:, 2:]
        points = np.array([cell.GetPoints().GetPoint(k) for k in range(count)])
        types.add(cell.GetCellType())
        worst = max(worst, misfit(places, points))
        if cell.GetCellDimension() == 3:
            signs.add(np.sign(np.linalg.det(np.linalg.lstsq(places - places[0], points - points[0], rcond=None)[0])))
    return {"types": sorted(types), "least": min(signs), "misfit": worst}


print(json.dumps((by_gmsh if sys.argv[1].endswith(".msh") else by_vtk)(sys.argv[1])))
