"""Prints the volume of each region and the area of each face tag of a mesh, as Gmsh or VTK measure them."""
import collections
import json
import sys

program, path = sys.argv[1:]
sums = {2: collections.Counter(), 3: collections.Counter()}
if program == "gmsh":
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    for dimension in sums:
        for _, tag in gmsh.model.getEntities(dimension):
            for kind in gmsh.model.mesh.getElementTypes(dimension, tag):
                points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss4")
                if kind == 7:  # Gmsh 4.8's weights do not add up to the volume of its reference pyramid.
                    weights *= 4 / 3 / sum(weights)
                determinants = gmsh.model.mesh.getJacobians(kind, points, tag)[1]
                sums[dimension][tag] += sum(determinants.reshape(-1, len(weights)) @ weights)
else:
    import vtk

    reader = vtk.vtkXMLUnstructuredGridReader() if path.endswith("u") else vtk.vtkUnstructuredGridReader()
    reader.SetFileName(path)
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    value = lambda name, cell: grid.GetCellData().GetArray(name).GetTuple1(cell)
    for cell in range(grid.GetNumberOfCells()):
        dimension = grid.GetCell(cell).GetCellDimension()
        if dimension > 1:
            sums[dimension][int(value("tag", cell))] += value("Area" if dimension == 2 else "Volume", cell)
print(json.dumps({"areas": sums[2], "volumes": sums[3]}))
