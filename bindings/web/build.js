// Puts the module, the scripts and the styles into one page: node build.js MODULE.wasm PAGE.html

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const [modulePath, pagePath] = process.argv.slice(2);

function bundled(entry) {
  const target = ["chrome110", "firefox121", "safari16.4"];
  return buildSync({ entryPoints: [entry], bundle: true, minify: true, write: false, target }).outputFiles[0].text;
}

function hash(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

const [script, worker, style] = ["page/main.ts", "page/worker.ts", "page/style.css"].map(bundled);
const policy = [
  "default-src 'none'",
  "connect-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const parts = {
  head: [`<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}" />`, `<style>${style}</style>`],
  body: [
    `<!-- labfmt is under the MIT or Apache-2.0 licence. This page includes uPlot:\n\n${readFileSync("node_modules/uplot/LICENSE")}\n-->`,
    `<script type="text/plain" id="module">${gzipSync(readFileSync(modulePath), { level: 9 }).toString("base64")}</script>`,
    `<script type="text/plain" id="worker">${worker}</script>`,
    `<script>${script}</script>`,
  ],
};

const page = readFileSync("page/index.html", "utf8").replace(/<!-- build:(\w+) -->/g, (_, part) =>
  parts[part].join("\n"),
);
mkdirSync(dirname(pagePath), { recursive: true });
writeFileSync(pagePath, page);
console.log(`${pagePath}: ${Buffer.byteLength(page)} bytes`);
