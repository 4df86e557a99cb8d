"""simulators.py TOOL FILE: loads an export with the tool's own reader, and prints what that found as JSON."""
import glob
import json
import os
import sys
from pathlib import Path

import numpy as np


def porepy(path):
    import meshio
    import porepy as pp

    dimension = 3 if "tetra" in meshio.read(path).cells_dict else 2
    grid = pp.fracture_importer.dfm_from_gmsh(Path(path), dim=dimension)
    grid.compute_geometry()
    parts = [grid.subdomains(dim=dimension - k) for k in range(3)]
    return {
        "measures": [float(sum(part.cell_volumes.sum() for part in level)) for level in parts[:2]],
        "intersections": len(parts[2]),
        "coupled": float(sum(one.cell_volumes.sum() for one in grid.interfaces(dim=dimension - 1))),
        "tags": sorted(parts[0][0].tags),
    }


def darts(path):
    from darts.reservoirs.mesh.unstruct_discretizer import UnstructDiscretizer

    tags = {"matrix": range(9991, 9999), "fracture": range(90000, 90100), "boundary": range(1, 7), "fracture_boundary": [], "output": []}
    reader = UnstructDiscretizer(path, tags)
    reader.load_mesh(1.0, 1.0, 1.0, 1e-3)
    connections = reader.calc_connections_all_cells()
    return {
        "volume": float(sum(cell.volume for cell in reader.mat_cell_info_dict.values())),
        # The reader gives every fracture a nominal thickness of 1e-4.
        "fractureArea": float(sum(cell.volume for cell in reader.frac_cell_info_dict.values()) / 1e-4),
        "connections": len(connections[0]),
    }


def flopy(path):
    import flopy as package

    grid = package.mf6.MFSimulation.load(sim_ws=os.path.dirname(path), verbosity_level=0).get_model().modelgrid
    areas = []
    for cell in range(grid.ncpl):
        x, y = (np.array(grid.get_cell_vertices(cell)) - grid.get_cell_vertices(cell)[0]).T
        areas.append((np.roll(x, -1) @ y - x @ np.roll(y, -1)) / 2)
    return {"layers": int(grid.nlay), "columns": int(grid.ncpl), "volume": float((grid.cell_thickness * areas).sum())}


def ogs(path):
    """OpenGeoSys reads with VTK, and then asks for these arrays in these types."""
    import vtk

    def read(name):
        reader = vtk.vtkXMLUnstructuredGridReader()
        reader.SetFileName(name)
        reader.Update()
        return reader.GetOutput()

    def corners(grid, cell):
        ids = grid.GetCell(cell).GetPointIds()
        return {ids.GetId(k) for k in range(ids.GetNumberOfIds())}

    bulk = read(path)
    materials = bulk.GetCellData().GetArray("MaterialIDs")
    assert materials.GetDataType() == vtk.VTK_INT
    parts = {}
    for name in glob.glob(path[:-4] + "_*.vtu"):
        part = read(name)
        nodes, elements = part.GetPointData().GetArray("bulk_node_ids"), part.GetCellData().GetArray("bulk_element_ids")
        assert {nodes.GetDataTypeSize(), elements.GetDataTypeSize()} == {8} and nodes.GetDataTypeMin() == 0
        assert all(part.GetPoint(v) == bulk.GetPoint(nodes.GetValue(v)) for v in range(part.GetNumberOfPoints()))
        for cell in range(part.GetNumberOfCells()):
            assert {nodes.GetValue(v) for v in corners(part, cell)} < corners(bulk, elements.GetValue(cell))
        parts[name[len(path) - 3 : -4]] = part.GetNumberOfCells()
    return {"materials": sorted({materials.GetValue(i) for i in range(bulk.GetNumberOfCells())}), "parts": parts}


print(json.dumps(globals()[sys.argv[1]](sys.argv[2])))
