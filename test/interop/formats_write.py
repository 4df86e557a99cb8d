"""Writes meshes with Gmsh, meshio and VTK into a folder, and prints what each holds as JSON."""
import itertools
import json
import os
import sys

import gmsh
import meshio
import vtk

os.chdir(sys.argv[1])
files = []
gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.option.setNumber("Mesh.MeshSizeMax", 0.3)


def cell_count():
    return sum(len(numbers) for numbers in gmsh.model.mesh.getElements(2)[1])


def save_msh(stem, **facts):
    for version, binary in itertools.product([2.2, 4.1], [0, 1]):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        files.append({"file": f"{stem}-{version}-{binary}.msh", **facts})
        gmsh.write(files[-1]["file"])


gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
gmsh.model.occ.synchronize()
for dimension, tag, name in [(1, 1, "rim"), (2, 2, "disc"), (2, 3, "all")]:
    gmsh.model.setPhysicalName(dimension, gmsh.model.addPhysicalGroup(dimension, [1], tag), name)
gmsh.model.mesh.generate(2)
cells = cell_count()
save_msh("disc", cells=cells, names=["disc", "rim"])
gmsh.model.mesh.setOrder(2)
save_msh("curved", cells=cells, names=["disc", "rim"])
for file in ["curved.vtk", "curved.mesh"]:
    gmsh.write(file)
    files.append({"file": file, "cells": cells})
gmsh.model.mesh.setOrder(1)
gmsh.model.mesh.partition(3)
save_msh("parts", cells=cells)
gmsh.clear()
gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
gmsh.model.occ.synchronize()
gmsh.model.mesh.generate(3)
save_msh("box", cells=cell_count())

disc = meshio.read("disc-4.1-0.msh")
plain = meshio.Mesh(disc.points, [("triangle", disc.get_cells_type("triangle").astype("int32"))], {"x": disc.points[:, 0].copy()})
for (kind, extension), binary in itertools.product([("gmsh", "msh"), ("gmsh22", "msh"), ("vtu", "vtu"), ("vtk", "vtk")], [False, True]):
    files.append({"file": f"meshio-{kind}-{binary}.{extension}", "cells": cells, "hasX": True})
    meshio.write(files[-1]["file"], plain, kind, binary=binary)
for extension in ["mesh", "meshb", "obj", "off", "stl", "ply"]:
    files.append({"file": f"meshio.{extension}", "cells": cells})
    meshio.Mesh(plain.points, plain.cells).write(files[-1]["file"])

reader = vtk.vtkXMLUnstructuredGridReader()
reader.SetFileName("meshio-vtu-True.vtu")
reader.Update()
for choice in itertools.product([0, 1, 2], [0, 1], [0, 1], [0, 1], [32, 64]):
    writer = vtk.vtkXMLUnstructuredGridWriter()
    for setting, value in zip(["DataMode", "EncodeAppendedData", "CompressorType", "ByteOrder", "HeaderType"], choice):
        getattr(writer, f"Set{setting}")(value)
    files.append({"file": f"vtk-{'-'.join(map(str, choice))}.vtu", "cells": cells, "hasX": True})
    writer.SetBlockSize(256)
    writer.SetInputData(reader.GetOutput())
    writer.SetFileName(files[-1]["file"])
    writer.Write()
for kind in [1, 2]:
    writer = vtk.vtkUnstructuredGridWriter()
    files.append({"file": f"vtk-{kind}.vtk", "cells": cells, "hasX": True})
    writer.SetFileType(kind)
    writer.SetInputData(reader.GetOutput())
    writer.SetFileName(files[-1]["file"])
    writer.Write()
print(json.dumps(files))
