// Makes the manual's pictures that are screenshots of the viewer.
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { drawn, launchChromium } from './chromium.js';

function meshwright(line) {
  const { status, stderr } = spawnSync(process.execPath, ['dist/cli/start.cjs', ...line.split(' '), '--quiet'], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${line}: ${stderr}`);
}

rmSync('out/gallery', { recursive: true, force: true });
meshwright('fracture meshes/network.csv --domain 0,0,100,80 --size 2 -o out/gallery/fracture.html');
meshwright(
  'remesh --implicit max(hypot(hypot(x,y)-0.62,1.5*z)-0.36,0.17-hypot(abs(x)-0.45,abs(y)-0.45)) --box -1,-1,-1,1,1,1 --size 0.12 --anisotropy 0.25 -o out/gallery/remesh.html',
);
meshwright(
  'loop meshes/square.mesh --solver builtin --velocity 1;0.9*cos(5*x) --diffusion 0.0004 --fixed left=exp(-(8*y-3.6)^4) --cells 2500 -o out/gallery/loop',
);
meshwright('view out/gallery/loop/final.mesh --colour-by final -o out/gallery/adapt.html');
const ball = Array.from({ length: 3000 }, (_, i) => {
  const [z, turn] = [1 - (2 * i + 1) / 3000, Math.PI * (1 + Math.sqrt(5)) * i];
  return `${Math.sqrt(1 - z * z) * Math.cos(turn)} ${Math.sqrt(1 - z * z) * Math.sin(turn)} ${z}\n`;
});
writeFileSync('out/gallery/ball.xyz', ball.join(''));
meshwright(
  'deform out/gallery/ball.xyz --velocity 0.6*x;-0.3*y;0.5*sin(2*x)-0.3*z --until 1 --steps 40 -o out/gallery/deform.html',
);
meshwright(
  'fill --implicit x^2+y^2+z^2-1 --box -2,-2,-2,2,2,2 --size 0.5 --tolerance 3% --order 2 -o out/gallery/ball.msh',
);
meshwright('curve out/gallery/ball.msh --layers 4 --growth 1.6 -o out/gallery/curved.html');

meshwright('fill meshes/bracket.step --size 2.5 -o out/gallery/bracket.html');
meshwright(
  'fill --implicit max(hypot(hypot(x,y)-0.62,1.1*z)-0.36,0.15-hypot(abs(x)-0.45,abs(y)-0.45)) --box -1.1,-1.1,-1,1.1,1.1,1 --size 0.06 --tolerance 0.3% -o out/gallery/fill.html',
);
meshwright('generate --dimension 3 --count 50 --power-law 12,45,2.5 -o out/gallery/discs.csv');
meshwright('fracture out/gallery/discs.csv --size 4 -o out/gallery/network.html');
meshwright(
  'fracture meshes/map/faults.geojson --domain meshes/map/zones.geojson --wells meshes/map/wells.csv --lines meshes/map/river.geojson --size 25 --max-size 50 -o out/gallery/plan.vtu',
);
meshwright(
  'extrude out/gallery/plan.vtu --horizons 0;-150+0.2*(x-500000);-220+40*sin((y-6000000)/150+(x-500000)/200) --layers 2,4 -o out/gallery/layers.html',
);

const clip = (share) => (page) => page.getByLabel('Clip plane').fill(`${share}`);
const colourBy = (label) => (page) => page.getByLabel('Colour by').selectOption({ label });
/** What is done in the viewer before each picture. */
const SETTINGS = {
  fracture: (page) => page.getByLabel('Input traces').evaluate((toggle) => toggle.checked && toggle.click()),
  network: colourBy('fracture_id (faces)'),
  async layers(page) {
    await page.getByLabel('See through').uncheck();
    await colourBy('Region')(page);
  },
  bracket: clip(1),
  fill: clip(0.6),
  remesh() {},
  adapt() {},
  deform() {},
  curved() {},
};

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 310 + 600, height: 540 } });
for (const [name, set] of Object.entries(SETTINGS)) {
  await page.goto(pathToFileURL(resolve(`out/gallery/${name}.html`)).href);
  await set(page);
  await drawn(page);
  await page.locator('.picture canvas').screenshot({ path: `docs/images/gallery-${name}.png` });
}
await browser.close();
