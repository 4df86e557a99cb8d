"""Opens a mesh file in another program, and prints what it found as JSON: formats_read.py meshio|gmsh|vtk FILE"""
import json
import sys


def flat(values):
    return values.reshape(len(values), -1).tolist()


def with_meshio(path):
    import meshio

    mesh = meshio.read(path)
    elements = []
    for b, block in enumerate(mesh.cells):
        data = {name: flat(blocks[b]) for name, blocks in mesh.cell_data.items()}
        for i, row in enumerate(block.data.tolist()):
            sets = [name for name, blocks in mesh.cell_sets.items() if b < len(blocks) and blocks[b] is not None and i in blocks[b]]
            elements.append({"nodes": row, "sets": sets, "data": {name: rows[i] for name, rows in data.items()}})
    return {
        "points": mesh.points.tolist(),
        "elements": elements,
        "pointData": {name: flat(values) for name, values in mesh.point_data.items()},
        "names": {name: values.flatten().tolist() for name, values in mesh.field_data.items()},
    }


def with_gmsh(path):
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.logger.start()
    gmsh.open(path)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    order = sorted(range(len(tags)), key=lambda i: tags[i])
    place = {tags[i]: k for k, i in enumerate(order)}
    elements, point_data = {}, {}
    for dimension, entity in gmsh.model.getEntities():
        groups = gmsh.model.getPhysicalGroupsForEntity(dimension, entity)
        sets = [gmsh.model.getPhysicalName(dimension, group) for group in groups]
        for _, numbers, nodes in zip(*gmsh.model.mesh.getElements(dimension, entity)):
            for number, row in zip(numbers, nodes.reshape(len(numbers), -1)):
                data = {"entity": [entity], "physical": [int(group) for group in groups]}
                elements[number] = {"nodes": [place[node] for node in row], "sets": sets, "data": data}
    for index, view in enumerate(gmsh.view.getTags()):
        name = gmsh.option.getString(f"View[{index}].Name")
        kind, numbers, rows, _, _ = gmsh.view.getModelData(view, 0)
        if kind == "NodeData":
            point_data[name] = [list(row) for row in rows]
        else:
            for number, row in zip(numbers, rows):
                elements[number]["data"][name] = list(row)
    errors = [line for line in gmsh.logger.get() if line.startswith("Error")]
    gmsh.logger.stop()
    gmsh.finalize()
    assert not errors, errors
    return {"points": xyz.reshape(-1, 3)[order].tolist(), "elements": list(elements.values()), "pointData": point_data}


def with_vtk(path):
    import vtk
    from vtk.util.numpy_support import vtk_to_numpy

    readers = {"vtu": "XMLUnstructuredGrid", "vtk": "UnstructuredGrid", "stl": "STL", "obj": "OBJ", "ply": "PLY"}
    reader = getattr(vtk, f"vtk{readers[path[-3:]]}Reader")()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()

    def arrays(data):
        return {data.GetArrayName(i): flat(vtk_to_numpy(data.GetArray(i))) for i in range(data.GetNumberOfArrays())}

    data = arrays(grid.GetCellData())
    elements = []
    for i in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(i)
        nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
        elements.append({"nodes": nodes, "data": {name: rows[i] for name, rows in data.items()}})
    return {
        "points": vtk_to_numpy(grid.GetPoints().GetData()).tolist(),
        "elements": elements,
        "pointData": arrays(grid.GetPointData()),
        "names": {name: sum(rows, []) for name, rows in arrays(grid.GetFieldData()).items()},
    }


print(json.dumps(globals()[f"with_{sys.argv[1]}"](sys.argv[2])).replace("NaN", "null"))
