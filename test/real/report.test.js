import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { enrich, network, report } from '../../dist/api.js';
import { MARKUP, storeEveryKind } from '../report/fixtures.js';
import { useFolder } from '../support/folder.js';

const FLAGS = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

describe('the report in Chromium', () => {
  const folder = useFolder();
  let browser, db, faults;

  const drawn = (page) => page.locator('.plot:empty').first().waitFor({ state: 'detached' });
  const panel = (page, title) => page.locator(`article:has(h3:text-is("${title}"))`);

  async function open(db, width = 1280) {
    const { output, bytes } = await report({ db, output: folder.fresh('.html') });
    const url = pathToFileURL(output).href;
    const page = await browser.newPage({ viewport: { width, height: 900 } });
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on('request', (request) => request.url() === url || faults.push(request.url()));
    await page.goto(url);
    await drawn(page);
    return { page, bytes };
  }

  before(async () => {
    const executablePath = execSync('command -v chromium', { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, args: FLAGS });
    ({ db } = await storeEveryKind(folder));
  });
  after(() => browser?.close());
  beforeEach(() => (faults = []));
  afterEach('no error, warning or request', () => assert.deepEqual(faults, []));

  for (const width of [1280, 390]) {
    it(`draws every page within ${width} pixels, with names as text`, async () => {
      const { page } = await open(db, width);
      assert.equal(await page.textContent('h1'), '7 of 8 runs worked, 1 failed');
      for (const name of await page.locator('button.name').all()) {
        assert.ok((await name.textContent()).includes(MARKUP));
        await name.click();
        await drawn(page);
        assert.equal(await page.evaluate('document.documentElement.scrollWidth'), width);
        assert.equal(await page.locator('img, main script').count(), 0);
      }
      assert.equal(await page.evaluate('window.ran'), undefined);
    });
  }

  it('shows names as text in tooltips and SQL', async () => {
    const { page } = await open(db);
    const hubs = panel(page, 'Hubs');
    await hubs.locator('[aria-label=bar] rect').hover();
    const tip = hubs.locator('[aria-label=tip] text');
    assert.match((await tip.textContent()).replaceAll('\u200b', ''), /hub<\/script><!--<script>/);
    await hubs.locator('summary').click();
    assert.ok((await hubs.locator('pre').innerText()).includes(MARKUP.replace("'", "''")));
  });

  it('sorts and searches the variants', async () => {
    const variants = panel((await open(db)).page, 'Variants');
    const positions = () => variants.locator('td:nth-child(2)').allTextContents();
    const press = (name) => variants.getByRole('button', { name }).click();
    await press('pos');
    await press('pos');
    const all = await positions();
    assert.deepEqual([all.length, all[0], all[11]], [12, '2,501', '301']);
    await variants.locator('input').fill('1,701');
    assert.deepEqual(await positions(), ['1,701']);
  });

  it('opens a variant and a gene, with names as text', async () => {
    const { page } = await open(db, 390);
    for (const [title, shown] of [
      ['Variants', /reference [ACGT]000variant [ACGT]101020.*mapping quality60/],
      ['Genes', /guide0<\/script>/],
    ]) {
      await panel(page, title).locator('tr[aria-expanded]').first().press('Enter');
      await drawn(page);
      assert.match(await panel(page, title).locator('.opened').textContent(), shown);
    }
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 390);
    assert.equal(await page.locator('img, main script').count(), 0);
  });

  it('saves a table as CSV that a spreadsheet does not run', async () => {
    const db = folder.fresh('.sqlite');
    const edges = folder.write('regulator\ttarget\tweight\n=1+1\tb,"é"\t0.5\n');
    await network({ import: [edges], sample: 'net', db });
    const { page } = await open(db);
    const saved = page.waitForEvent('download');
    await panel(page, 'Edges').getByRole('button', { name: 'CSV' }).click();
    assert.equal((await saved).suggestedFilename(), 'net-edges.csv');
    assert.equal(
      readFileSync(await (await saved).path(), 'utf8'),
      `\ufeffregulator,target,weight\n'=1+1,"b,""é""",0.5\n`,
    );
  });

  it('names the hits of a real genome-wide screen, in a small file', async () => {
    const db = folder.fresh('.sqlite');
    await enrich({
      counts: join(process.env.BANDSEQ_DATA, 'screen/brunello/ht29-counts.tsv.gz'),
      control: ['Brunello_plasmid'],
      treatment: [1, 2, 3].map((i) => `Brunello_HT29-rep${i}`),
      db,
    });
    const { page, bytes } = await open(db);
    assert.ok(bytes < 3e6, `${bytes} bytes`);
    for (const title of ['Volcano', 'Genes by rank'])
      assert.match(await panel(page, title).locator('svg').textContent(), /PTEN/);
    const genes = panel(page, 'Genes');
    await genes.getByRole('button', { name: 'Next' }).click();
    assert.match(await genes.locator('.tools').textContent(), /16–30 of 19,114/);
    await genes.locator('input').fill('HSPA5');
    await genes.locator('tr[aria-expanded]').click();
    const firstGuide = await genes
      .locator('.opened tbody tr')
      .first()
      .locator('td')
      .allTextContents();
    assert.deepEqual(firstGuide.slice(0, 4), ['HSPA5_8941', '864', '39', '75']);
  });

  it('says that an empty database is empty', async () => {
    const { page } = await open(folder.write(''));
    assert.match(await page.textContent('h1'), /no results/);
  });
});
