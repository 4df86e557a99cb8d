#!/usr/bin/env node
// The package's bin. It runs the bundle of main.ts with the bytecode that the build has stored, since loading and
// parsing modules takes longer than a small job does. Another version of V8 ignores the bytecode and parses.
import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');

const filename = path.join(__dirname, 'bundle.js');
const cachedData = fs.readFileSync(path.join(__dirname, 'bundle.bytecode'));
new vm.Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData }).runInThisContext()(require, filename);
