"""One timing of meshio for bench/io.js: `read|write PATH SMALL SOURCE FORMAT FORM`. Prints seconds."""
import sys
import time

import meshio

task, path, small, source, kind, form = sys.argv[1:]
options = {} if form == "-" else {"binary": form != "ascii"}
if kind == "vtu" and form == "binary":
    options["compression"] = None
read_as = "gmsh" if kind == "gmsh22" else kind
meshio.read(small, read_as)
if task == "write":
    mesh = meshio.read(source)
    plain = meshio.Mesh(mesh.points, [("triangle", mesh.get_cells_type("triangle").astype("int32"))])
start = time.perf_counter()
if task == "read":
    meshio.read(path, read_as)
else:
    meshio.write(path, plain, kind, **options)
print(time.perf_counter() - start)
