// Makes the README's pictures of the four main jobs, and that of curved cells, as screenshots of the viewer.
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

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 310 + 600, height: 480 } });
for (const name of ['fracture', 'remesh', 'adapt', 'deform', 'curved']) {
  await page.goto(pathToFileURL(resolve(`out/gallery/${name}.html`)).href);
  await page.addStyleTag({ content: '.reset { display: none }' });
  if (name === 'fracture') await page.getByLabel('Input traces').evaluate((toggle) => toggle.checked && toggle.click());
  await drawn(page);
  await page.locator('.picture canvas').screenshot({ path: `docs/images/gallery-${name}.png` });
}
await browser.close();
