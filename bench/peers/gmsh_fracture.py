"""gmsh_fracture.py TRACES.csv x0,y0,x1,y1 SIZE OUT.msh: meshes a network with Gmsh and prints the seconds it took."""
import csv
import sys
import time

import gmsh

path, box, size, out = sys.argv[1:]
left, bottom, right, top = map(float, box.split(","))
gmsh.initialize()
gmsh.option.setNumber("General.Verbosity", 0)
with open(path) as table:
    rows = [list(map(float, row)) for row in csv.reader(table)]

start = time.perf_counter()
cad = gmsh.model.occ
plate = cad.addRectangle(left, bottom, 0, right - left, top - bottom)
traces = [(1, cad.addLine(cad.addPoint(x0, y0, 0), cad.addPoint(x1, y1, 0))) for x0, y0, x1, y1 in rows]
cad.fragment([(2, plate)], traces)
cad.synchronize()
for point in gmsh.model.getEntities(0):
    x, y, _ = gmsh.model.getValue(*point, [])
    is_corner = x in (left, right) and y in (bottom, top)
    gmsh.model.mesh.setSize([point], float(size) * (4 if is_corner else 1))
gmsh.model.mesh.generate(2)
print(time.perf_counter() - start)
gmsh.write(out)
