"""gmsh_fracture.py NETWORK.csv SIZE OUT: meshes traces in a square of 1,000, or polygons in the box of the first row."""
import csv
import sys

import gmsh

path, size, out = sys.argv[1], float(sys.argv[2]), sys.argv[3]
gmsh.initialize()
gmsh.option.setNumber("General.Verbosity", 0)
with open(path) as table:
    rows = [list(map(float, row)) for row in csv.reader(table)]
cad = gmsh.model.occ

if len(rows[0]) == 4:
    plate = cad.addRectangle(0, 0, 0, 1000, 1000)
    cad.fragment([(2, plate)], [(1, cad.addLine(cad.addPoint(*row[:2], 0), cad.addPoint(*row[2:], 0))) for row in rows])
    cad.synchronize()
    for point in gmsh.model.getEntities(0):
        is_corner = all(x in (0, 1000) for x in gmsh.model.getValue(*point, []))
        gmsh.model.mesh.setSize([point], 4 * size if is_corner else size)
    gmsh.model.mesh.generate(2)
else:
    low, high = rows[0][:3], rows[0][3:]
    sheets = []
    for row in rows[1:]:
        corners = [cad.addPoint(*row[i : i + 3]) for i in range(0, len(row), 3)]
        sides = [cad.addLine(corners[i - 1], corners[i]) for i in range(len(corners))]
        sheets.append((2, cad.addPlaneSurface([cad.addCurveLoop(sides)])))
    cad.fragment([(3, cad.addBox(*low, *(b - a for a, b in zip(low, high))))], sheets)
    cad.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeMax", size)
    gmsh.model.mesh.generate(3)
gmsh.write(out)
