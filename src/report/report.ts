import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { refuseOverwrite } from '../export/destination.js';
import { writeOutput } from '../formats/output.js';
import { DEFAULT_DATABASE, readDatabase } from '../storage/sqlite/database.js';
import { version } from '../version.js';
import { collect } from './collect.js';
import type { Report } from './model.js';
import type { ReportOptions, ReportSummary } from './options.js';

/** Users' text enters the file only as JSON with no `<` in it, so it cannot end its element. */
function html(contents: Report): string {
  const [script, style] = ['page.js', 'page.css'].map((name) =>
    readFileSync(new URL(name, import.meta.url), 'utf8'),
  );
  const hash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>bandseq report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. Save it and open it in a browser.</noscript>
<script type="application/json" id="report">${JSON.stringify(contents).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}

export async function report({
  db = DEFAULT_DATABASE,
  output = 'bandseq-report.html',
}: ReportOptions): Promise<ReportSummary> {
  refuseOverwrite(output, db);
  const contents = await readDatabase(db, collect);
  const page = html({ database: basename(db), version, ...contents });
  await writeOutput(output, [page]);
  return {
    output,
    bytes: Buffer.byteLength(page),
    verdicts: contents.verdicts.map(({ name, status, found, concerns }) => ({
      name,
      status,
      found,
      concerns,
    })),
  };
}
