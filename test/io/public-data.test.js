// Files as their authors saved them, against the counts that the data's own README states.
import { expect } from 'vitest';
import { loadDomain, loadMesh, loadTraces } from '../../src/node/index.ts';
import { shared, testWithData } from '../support.js';

const quiet = { onWarning: () => {} };

testWithData('meshes load with their vertices and cells', async () => {
  for (const [file, ...counts] of [
    ['freefem/aile.msh', 112, 184],
    ['gmsh/annulus.msh', 60, 98],
    ['gmsh/insulated-2.2.msh', 67, 111],
    ['gmsh/insulated-4.1.msh', 67, 111],
    ['gmsh/mixedtriquad.msh', 56, 52],
    ['gmsh/quadratic_tri.msh', 72, 119],
    ['gmsh/test_2.2_bin.msh', 6, 2],
    ['gmsh/test_4.1_bin.msh', 6, 2],
    ['medit/cube.meshb', 98, 192],
    ['medit/in.mesh', 160, 316],
    ['medit/in.meshb', 160, 316],
    ['medit/quad.mesh', 1982, 1980],
    ['medit/square.meshb', 70, 98],
    ['ply/fuze.ply', 502, 1000],
    ['ply/platonic_shelf_big_endian.ply', 50, 74],
    ['triangle/la.1.ele', 860, 1566],
    ['vtk/box_para.vtu', 8, 6],
    ['vtk/celldata_appended_binary_compressed.vtu', 4434, 3085],
    ['vtk/hexahedron_zlib.vtu', 8, 6],
    ['vtk/para_test.vtk', 12, 12],
    ['vtk/pygmsh_binary.vtk', 18, 22],
    ['vtk/pygmsh_zlib.vtu', 18, 22],
    ['vtk/tri_attrib_binary.vtk', 3, 1],
    ['../surfaces/angle_block.STL', 2112, 704],
    ['../surfaces/beetle.obj', 1148, 2053],
    ['../surfaces/conrod.off', 3223, 6442],
  ]) {
    const { coords, dimension, regions } = await loadMesh(shared(`formats/${file}`), { ...quiet, boundary: true });
    expect([file, coords.length / dimension, regions.length]).toEqual([file, ...counts]);
  }
});

testWithData('traces load with their lines and segments', async () => {
  for (const [file, ...counts] of [
    ['SW3.shp', 6975, 9034],
    ['fracpaq_69.txt', 698, 2117],
    ['fracpaq_thinsection_H12Z.txt', 1664, 4584],
    ['fracpaq_thinsection_H12Z.svg', 121 + 934 + 732, expect.any(Number)],
    ['kb11_traces.geojson', 707, 5780],
    ['vikso_1to100.csv', 243, 388],
    ['whitby_raw.txt', 2148, 2148],
  ]) {
    const traces = await loadTraces(shared(`fractures/${file}`));
    expect([file, traces.length, traces.reduce((sum, { points }) => sum + points.length - 1, 0)]).toEqual([
      file,
      ...counts,
    ]);
  }
});

testWithData('a .poly takes its vertices from the .node beside it', async () => {
  const { points, segments, holes } = await loadDomain(shared('formats/triangle/A.1.poly'));
  expect([points.length, segments.length, holes.length]).toEqual([29, 29, 1]);
});
