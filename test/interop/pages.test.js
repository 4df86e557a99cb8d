// Drives the viewer page and the playground in Chromium.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { drawn, launchChromium } from '../../scripts/chromium.js';
import { servePlayground } from '../../scripts/playground.js';
import { check, meshData, toData } from '../../src/index.ts';
import { readMesh, writeObj } from '../../src/io/index.ts';
import { saveMesh } from '../../src/node/index.ts';
import { runJob } from '../../web/playground/jobs.ts';
import { scratch } from '../cli/run.js';
import { solid } from '../io/solid.js';
import { bytes, grid, shared, testWithData } from '../support.js';
import { sheet, torus } from '../surface/shapes.js';

let [browser, server, site] = [];
beforeAll(async () => {
  site = mkdtempSync(join(tmpdir(), 'meshwright-'));
  [browser, server] = await Promise.all([launchChromium(), servePlayground(site)]);
});
afterAll(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  rmSync(site, { recursive: true });
});

/** Opens a page. When the test ends it must have had no error, and asked for nothing but itself or its own site. */
async function open(address) {
  const context = await browser.newContext({ viewport: { width: 1000, height: 700 } });
  const [page, trouble] = [await context.newPage(), []];
  page.setDefaultTimeout(200_000);
  context.on(
    'request',
    (request) => request.url().replace('blob:', '').startsWith(address) || trouble.push(request.url()),
  );
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('console', (message) => message.type() === 'error' && trouble.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(trouble).toEqual([]);
  });
  await page.goto(address);
  return page;
}

const openFile = (path) => open(pathToFileURL(path).href);
async function picture(page) {
  await page.mouse.move(5, 5);
  await drawn(page);
  return (await page.screenshot({ clip: { x: 310, y: 0, width: 690, height: 700 } })).toString('base64');
}
async function tipAt(page, x, y) {
  await page.mouse.move(x, y);
  const texts = await page.locator('.tip > *').allTextContents();
  return Object.fromEntries(texts.flatMap((text, i) => (i % 2 ? [] : [[text, texts[i + 1]]])));
}
async function drag(page, dx, dy) {
  await page.mouse.move(655, 350);
  await page.mouse.down();
  await page.mouse.move(655 + dx, 350 + dy);
  await page.mouse.up();
  await drawn(page);
}

test('a page shows fields, keeps names as text, and goes to the worst cell', async () => {
  const { path, run } = scratch();
  const [mesh, name] = [grid(8), '</script><img src=x onerror=alert(1)>'];
  mesh.coords[2 * 10] += 0.09;
  mesh.addAttribute('vertex', name).values.set(mesh.coords.filter((_, i) => i % 2 === 0).map((x) => 10 * x));
  mesh.addAttribute('vertex', 'metric', 3).values.set(Array(81).fill([400, 0, 100]).flat());
  await saveMesh(mesh, path('a.vtu'));
  run('view a.vtu -o a.html');
  const page = await openFile(path('a.html'));
  expect(await page.getByLabel('Colour by').inputValue()).toBe(`vertex ${name}`);
  const pictures = [await picture(page)];
  for (const change of [
    () => page.getByLabel('Colour by').selectOption({ label: 'Region' }),
    () => page.getByLabel('Wireframe').uncheck(),
    () => page.getByLabel('Colour by').selectOption({ label: name }),
    () => page.getByLabel('Metric ellipses').check(),
  ]) {
    await change();
    pictures.push(await picture(page));
  }
  expect(new Set(pictures).size).toBe(5);
  expect(await page.locator('.legend .ticks span').allTextContents()).toEqual(['0', '5', '10']);
  expect(await page.locator('img').count()).toBe(0);
  expect(Number((await tipAt(page, 655, 300))[name])).toBeCloseTo(5, 1);
  await page.getByRole('button', { name: 'Go to the worst cell' }).click();
  await drawn(page);
  expect(await page.locator('.tip').textContent()).toContain(`${check(toData(mesh)).minAngle.toPrecision(3)}°`);
});

test('a curved cell is drawn and picked where it bulges, with its field of the second degree', async () => {
  const { path, run } = scratch();
  const coords = [0, 0, 1, 0, 0.5, 0.5, 0.5, -0.5, 0.75, 0.25, 0.25, 0.25];
  const vertexAttributes = [{ name: 'u', components: 1, values: Float64Array.of(0, 0, 0, 1, 0, 0) }];
  const midNodes = { triangles: Int32Array.of(3, 4, 5) };
  await saveMesh(meshData({ coords, triangles: [0, 1, 2], vertexAttributes, midNodes }), path('a.vtu'));
  run('view a.vtu -o a.html');
  const { at, u } = await tipAt(await openFile(path('a.html')), 655, 520);
  const y = Number(at.split(', ')[1]);
  expect(y).toBeLessThan(-0.2);
  // Along the axis, y = (s − u) / 2 and u = (1 − s)².
  expect((1 - Math.sqrt(u) - u) / 2).toBeCloseTo(y, 1);
});

test('deep in map coordinates, a pan moves the picture by whole pixels', async () => {
  const { path, run } = scratch();
  const mesh = grid(8);
  mesh.coords = mesh.coords.map((x, i) => (i % 2 ? 6.7e6 : 5e5) + 1e4 * x);
  // The worst cell is two millimetres long, and seven kilometres from the middle.
  mesh.coords.set([5e5 + 2e-3, 6.7e6], 2);
  mesh.coords.set([5e5 + 2e-3, 6.7e6 + 1e-9], 20);
  await saveMesh(mesh, path('a.vtu'));
  run('view a.vtu -o a.html');
  const page = await openFile(path('a.html'));
  await page.getByRole('button', { name: 'Go to the worst cell' }).click();
  await drawn(page);
  const clip = async (x) => {
    await page.mouse.move(5, 5);
    return (await page.screenshot({ clip: { x, y: 250, width: 300, height: 200 } })).toString('base64');
  };
  const [before, place] = [await clip(500), await tipAt(page, 660, 340)];
  await drag(page, 32, 0);
  expect(await clip(500)).not.toBe(before);
  expect(await clip(532)).toBe(before);
  expect(await tipAt(page, 692, 340)).toEqual(place);
});

test('a series has a slider, and a fracture page has its overlay', async () => {
  const { path, run } = scratch();
  run('loop --solver builtin --cells 300 -o run', resolve('meshes/square.mesh'));
  run('view run/series.pvd -o series.html');
  const series = await openFile(path('series.html'));
  const ticks = () => series.locator('.legend .ticks span').allTextContents();
  await series.getByRole('slider').fill('0');
  expect(await series.locator('aside').textContent()).toMatch(/46 cells.*pass 1/);
  const first = await ticks();
  await series.getByLabel('Same range in all frames').check();
  const locked = await ticks();
  await series.getByRole('button', { name: 'Play' }).click();
  await series.getByText('pass 3').waitFor();
  expect([await ticks(), locked[2] === first[2]]).toEqual([locked, false]);
  run('fracture --size 4 --method gabriel -o a.html', resolve('meshes/network.csv'));
  const page = await openFile(path('a.html'));
  expect(await page.locator('aside').textContent()).toContain('connection made');
  const overlaid = await picture(page);
  await page.getByLabel('Input traces').uncheck();
  expect(await picture(page)).not.toBe(overlaid);
});

/** The red, green and blue of each pixel in a row of the page. */
async function pixelsOf(page, x, y, width) {
  await drawn(page);
  const png = (await page.screenshot({ clip: { x, y, width, height: 1 } })).toString('base64');
  return page.evaluate(async (text) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]));
    const pen = new OffscreenCanvas(image.width, 1).getContext('2d');
    pen.drawImage(image, 0, 0);
    return Array.from({ length: image.width }, (_, i) => [...pen.getImageData(i, 0, 1, 1).data.subarray(0, 3)]);
  }, png);
}

test('the range can be set and logarithmic, wires only darken, and the picture can be saved', async () => {
  const { path, run } = scratch();
  const mesh = grid(20);
  mesh.addAttribute('vertex', 'k').values.set(mesh.coords.filter((_, i) => i % 2 === 0).map((x) => 10 ** (4 * x)));
  await saveMesh(mesh, path('a.vtu'));
  run('view a.vtu -o a.html');
  const page = await openFile(path('a.html'));
  const ticks = () => page.locator('.legend .ticks span').allTextContents();
  const wired = await pixelsOf(page, 400, 300, 500);
  await page.getByLabel('Wireframe').uncheck();
  const plain = await pixelsOf(page, 400, 300, 500);
  const changes = wired.map(([r, g, b], i) => r + g + b - plain[i][0] - plain[i][1] - plain[i][2]);
  expect([Math.max(...changes) <= 3, Math.min(...changes.slice(0, 100)) < -20]).toEqual([true, true]);
  await page.getByLabel('Logarithmic').check();
  expect(await ticks()).toEqual(['1', '100', '10000']);
  // The middle of the square has the middle of the ramp, #21918c.
  expect(await pixelsOf(page, 655, 300, 1)).toEqual([[33, 145, 140].map((byte) => expect.closeTo(byte, -1))]);
  await page.getByLabel('Highest').fill('100');
  await page.getByLabel('Highest').blur();
  expect([await ticks(), await page.getByRole('img').getAttribute('aria-label')]).toEqual([
    ['1', '10', '100'],
    'Axes, and a scale bar of 0.2',
  ]);
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Save image' }).click(),
  ]);
  const png = readFileSync(await file.path());
  expect([file.suggestedFilename(), png.readUInt32BE(16), png.length > 8000]).toEqual(['a.png', 690, true]);
});

test('a volume is clipped by whole cells, hides regions and tags, and lays its worst cell bare', async () => {
  const { path, run } = scratch();
  await saveMesh(solid(), path('a.vtu'));
  run('view a.vtu -o a.html');
  const page = await openFile(path('a.html'));
  await page.getByRole('button', { name: 'Side' }).click();
  await page.getByLabel('Clip plane').fill('1');
  await drawn(page);
  // The eye is at high x, level with the middle of the cube. The prism, cell 3, stands before the cube, cell 4.
  const seen = async () => {
    await page.mouse.move(5, 5);
    return tipAt(page, 760, 460);
  };
  expect(await seen()).toMatchObject({ cell: '3', region: 'rock', 'least dihedral': '45°' });
  await page.getByLabel('rock').uncheck();
  expect(await seen()).toMatchObject({ cell: '4', 'face tag': 'contact', 'least dihedral': '90°' });
  await page.getByLabel('contact').uncheck();
  expect(await seen()).toMatchObject({ cell: '4', at: expect.stringMatching(/^-?0.000/) });
  for (const name of ['rock', 'contact']) await page.getByLabel(name).check();
  await page.getByLabel('Take away').selectOption('high x');
  await page.getByLabel('Clip plane').fill('0.3');
  expect(await seen()).toMatchObject({ cell: '4', at: expect.stringMatching(/^1.000/) });
  await page.getByLabel('Clip plane').fill('1');
  await page.getByLabel('See through').check();
  expect(await seen()).toMatchObject({ 'face tag': 'contact' });
  await page.getByRole('button', { name: 'Go to the worst cell' }).click();
  expect(await page.locator('.tip').textContent()).toMatch(/^cell2.*45°/);
});

test('wires do not fade on small cells, and a fracture has its own colour', async () => {
  const { path, run } = scratch();
  const mesh = grid(60);
  mesh.coords = mesh.coords.map((x, i) => (i % 2 ? x : x ** 4));
  await saveMesh(mesh, path('a.vtu'));
  run('view a.vtu -o a.html');
  const page = await openFile(path('a.html'));
  const lightness = async (x) => (await pixelsOf(page, x, 305, 40)).flat().reduce((sum, byte) => sum + byte) / 120;
  const [finest, fine, coarse] = [await lightness(372), await lightness(460), await lightness(860)];
  expect([finest < fine, fine < coarse]).toEqual([true, true]);
  writeFileSync(path('a.csv'), '5,0,5,10\n');
  run('fracture a.csv --domain 0,0,10,10 --size 3 --voronoi -o b.vtu');
  run('view b.vtu -o b.html');
  const row = await pixelsOf(await openFile(path('b.html')), 400, 300, 500);
  const orange = row.flatMap(([red, , blue], x) => (red > blue + 100 ? 400 + x : []));
  expect([Math.min(...orange), Math.max(...orange)]).toEqual([expect.closeTo(655, -1), expect.closeTo(655, -1)]);
});

test('a volume has a histogram of its dihedral angles, and in a narrow window no control hides or covers it', async () => {
  const { path, run } = scratch();
  await saveMesh(solid(), path('a.vtu'));
  run('view a.vtu -o a.html');
  const page = await openFile(path('a.html'));
  const bins = await page.locator('.bars i').evaluateAll((bars) => bars.map(({ title }) => title));
  expect(bins.filter((bin) => !bin.endsWith(' 0 cells'))).toEqual([
    '45° to 50°: 2 cells',
    '50° to 55°: 1 cells',
    '85° to 90°: 1 cells',
  ]);
  await page.setViewportSize({ width: 860, height: 600 });
  await drawn(page);
  const stage = await page.locator('canvas:not(.gauge)').boundingBox();
  for (const button of await page.locator('footer button').all()) {
    const { x, y, width, height } = await button.boundingBox();
    expect([x + width <= 860, y + height <= 600, y >= stage.y + stage.height]).toEqual([true, true, true]);
  }
});

test('a polygon is one cell, with no diagonals', async () => {
  const { path, run } = scratch();
  const corners = [0, 1, 2, 3, 4, 5].map((k) => `${Math.cos((k * Math.PI) / 3)} ${Math.sin((k * Math.PI) / 3)} 0\n`);
  const head = '# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 6 double\n';
  writeFileSync(path('a.vtk'), `${head}${corners.join('')}POLYGONS 1 7\n6 0 1 2 3 4 5\n`);
  run('view a.vtk -o a.html');
  const page = await openFile(path('a.html'));
  expect(await page.locator('aside').textContent()).toContain('1 cells, angles from 120°');
  expect(new Set((await pixelsOf(page, 420, 280, 470)).map(String)).size).toBe(1);
});

test('a million triangles open and can be panned', async () => {
  const { path, run } = scratch();
  await saveMesh(grid(708), path('a.meshb'));
  run('view a.meshb -o a.html');
  const page = await openFile(path('a.html'));
  await page.getByText('1,002,528 cells').waitFor();
  const [before, place] = [await picture(page), await tipAt(page, 655, 350)];
  await drag(page, 100, 0);
  expect((await tipAt(page, 755, 350)).at).toBe(place.at);
  expect(await picture(page)).not.toBe(before);
});

async function openPlayground() {
  const page = await open(server.address);
  await page.getByRole('heading', { name: 'Random network' }).waitFor();
  expect(await page.getByRole('status').isVisible()).toBe(false);
  return page;
}

async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([file, list]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(list)], file));
      return transfer;
    },
    [name, [...content]],
  );
  await page.dispatchEvent('canvas', 'drop', { dataTransfer });
}

async function downloaded(page, format = 'VTK .vtu') {
  await page.getByLabel('Format').selectOption(format);
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click(),
  ]);
  return readMesh(file.suggestedFilename(), readFileSync(await file.path()));
}

/** What Node makes of the job that the form states. */
async function inNode(page, files = []) {
  const [kind, settings] = await page.evaluate(() => [
    document.getElementById('kind').value,
    Object.fromEntries(new FormData(document.forms[0])),
  ]);
  return (await runJob({ kind, settings, files }, {})).mesh;
}
const shapeOf = ({ coords, triangles }) => ({ coords, triangles });

test.each([
  ['network.csv', () => readFileSync('meshes/network.csv'), 'Gmsh 4.1'],
  ['torus.obj', () => writeObj(meshData(sheet(40, 20, torus))), 'Medit .meshb'],
])('%s is dropped, meshed and downloaded, and Node makes the same mesh', async (name, content, format) => {
  const page = await openPlayground();
  await drop(page, name, content());
  await page.getByRole('heading', { name }).waitFor();
  const mesh = await downloaded(page, format);
  expect(check(mesh).valid).toBe(true);
  expect(shapeOf(mesh)).toEqual(shapeOf(await inNode(page, [{ name, bytes: content() }])));
});

test.each([
  ['implicit', 'Implicit surface'],
  ['field', 'Adapted square'],
])('the %s example is meshed as Node meshes it', async (kind, name) => {
  const page = await openPlayground();
  await page.getByLabel('Job').selectOption(kind);
  await page.getByRole('heading', { name }).waitFor();
  expect(shapeOf(await downloaded(page))).toEqual(shapeOf(await inNode(page)));
});

test('a solid is filled in the page as in Node, and a dropped file takes its place', async () => {
  const page = await openPlayground();
  await page.getByLabel('Job').selectOption('solid');
  await page.getByRole('heading', { name: 'Implicit solid' }).waitFor();
  const { volume } = await downloaded(page);
  expect(volume.tetrahedra.length).toBeGreaterThan(4000);
  expect(volume.tetrahedra).toEqual((await inNode(page)).volume.tetrahedra);
  await drop(page, 'tower.poly', readFileSync('meshes/tower.poly'));
  await page.getByRole('heading', { name: 'tower.poly' }).waitFor();
  expect(await page.locator('#facts').textContent()).toContain('2.136');
  expect(new Set((await downloaded(page, 'Gmsh 4.1')).volume.regions)).toEqual(new Set([7, 8]));
});

test('a network in space is meshed in the page as in Node, and opens see-through', async () => {
  const page = await openPlayground();
  const file = { name: 'cross.csv', bytes: bytes('0,0,0,4,4,4\n2,1,1,2,3,1,2,3,3,2,1,3\n1,2,1,3,2,1,3,2,3,1,2,3\n') };
  await drop(page, file.name, file.bytes);
  await page.getByRole('heading', { name: file.name }).waitFor();
  expect(await page.locator('#facts').textContent()).toMatch(/^fractures2.*clusters1 before, 1 after/);
  expect(await page.getByLabel('See through').isChecked()).toBe(true);
  expect((await downloaded(page)).volume.tetrahedra).toEqual((await inNode(page, [file])).volume.tetrahedra);
});

test('a bad file and a bad formula show their message, and a long job can be cancelled', async () => {
  const page = await openPlayground();
  const alerts = () => page.getByRole('alert').allTextContents();
  expect((await alerts()).join('')).toBe('');
  await drop(page, '<b>bad.csv', bytes('x0,y0,x1,y1\n0,0,1,1\n0,oops,2,2\n'));
  await expect.poll(alerts, { timeout: 30_000 }).toEqual([expect.stringMatching(/^<b>bad.csv: line 3/)]);
  await page.getByLabel('Job').selectOption('field');
  await page.getByLabel('Field on the unit square').fill('x +* y');
  await page.getByRole('button', { name: 'Mesh', exact: true }).click();
  await expect.poll(alerts, { timeout: 30_000 }).toEqual([expect.stringMatching(/character 4/)]);
  await page.getByLabel('Field on the unit square').fill('sin(9*x*y)');
  await page.getByLabel('Cells', { exact: true }).fill('1500000');
  await page.getByRole('button', { name: 'Mesh', exact: true }).click();
  await page
    .getByRole('status')
    .getByText(/\d cells/)
    .waitFor();
  await page.getByRole('button', { name: 'Cancel' }).click();
  await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);
});

testWithData('a STEP part is remeshed in the page', async () => {
  const page = await openPlayground();
  await drop(page, 'part.stp', readFileSync(shared('cad/sg1-c5-214.stp')));
  await page.getByRole('heading', { name: 'part.stp' }).waitFor();
  const mesh = await downloaded(page);
  expect([check(mesh).valid, new Set(mesh.regions).size]).toEqual([true, 16]);
});
