"""Times meshio for bench/io.js. Each line of input is `read|write PATH FORMAT FORM`; each answer is in seconds."""
import sys
import time

import meshio

mesh = meshio.read(sys.argv[1])
plain = meshio.Mesh(mesh.points, [("triangle", mesh.get_cells_type("triangle").astype("int32"))])
for line in sys.stdin:
    task, path, kind, form = line.split()
    options = {} if form == "-" else {"binary": form != "ascii"}
    if kind == "vtu" and form == "binary":
        options["compression"] = None
    start = time.perf_counter()
    if task == "read":
        meshio.read(path, "gmsh" if kind == "gmsh22" else kind)
    else:
        meshio.write(path, plain, kind, **options)
    print("seconds", time.perf_counter() - start, flush=True)
