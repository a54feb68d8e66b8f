// Starts a new database with its `position` table already filled. SQLite takes 110 ns to insert
// each row, which for a chromosome is as long as mapping; laying out the same pages takes 5 ns. The
// layout is the table b-tree of SQLite's file format, which is fixed for all of version 3.
import { closeSync, existsSync, linkSync, openSync, writeSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileError } from '../../../error.js';
import { makeScratch, removeScratch } from '../../../system/scratch.js';
import { databaseError } from '../database-error.js';
import { connect } from '../driver.js';
import { APPLICATION_ID, PAGE_BYTES } from '../schema.js';
import { POSITION_TABLE } from './genome-schema.js';

/** Below this, plain inserts are as quick. */
const LEAST_ROWS = 200_000;
const PAGES_PER_WRITE = 64;
const LEAF = 13;
const INTERIOR = 5;
const ROOT_PAGE = 2;
/** SQLite keeps the page at 1 GiB for its locks. */
const LOCK_PAGE = 2 ** 30 / PAGE_BYTES + 1;
/** A child takes at most 4 bytes for its page, 5 for its key and 2 for its pointer. */
const MOST_CHILDREN = Math.floor((PAGE_BYTES - 12) / 11);
/** In the file's header: its length in pages. */
const PAGE_COUNT_OFFSET = 28;
/** What `link` says on a file system without hard links. Node words Windows' answer as EISDIR. */
const NO_HARD_LINKS = ['EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK', 'EXDEV', 'EISDIR'];

interface Child {
  page: number;
  lastRow: number;
}

/** Writes a varint that ends just before `end`, and returns where it starts. */
function putVarint(page: Buffer, end: number, value: number): number {
  page[--end] = value & 127;
  for (let rest = value >>> 7; rest > 0; rest >>>= 7) page[--end] = 128 | rest;
  return end;
}

function varintBytes(value: number): number {
  return Math.ceil((32 - Math.clz32(value)) / 7);
}

/** A write that fills the disk is only cut short. The next one throws, with the reason. */
function writeAt(file: number, bytes: Buffer, offset: number): void {
  for (let done = 0; done < bytes.length;)
    done += writeSync(file, bytes, done, bytes.length - done, offset + done);
}

class TreeWriter {
  pages = ROOT_PAGE;
  private readonly page = Buffer.alloc(PAGE_BYTES);
  /** `held` consecutive pages, from number `firstHeld` on, that are yet to be written. */
  private readonly heldPages = Buffer.alloc(PAGES_PER_WRITE * PAGE_BYTES);
  private firstHeld = 0;
  private held = 0;

  constructor(private readonly file: number) {}

  leaves(rows: number): Child[] {
    const leaves: Child[] = [];
    for (let row = 1, cells = 0, top = PAGE_BYTES; row <= rows; row += cells) {
      // A page is laid out as the one before it if their rows are as many, and their keys as long.
      const last = row + cells - 1;
      if (cells > 0 && last <= rows && varintBytes(row - cells) === varintBytes(last))
        this.renumberLeaf(row, cells, top);
      else [cells, top] = this.layOutLeaf(row, rows);
      leaves.push({ page: this.flush(LEAF, cells, top, false), lastRow: row + cells - 1 });
    }
    return leaves;
  }

  /** A row is its payload's size (2), its key, and a record of one NULL (2, 0). */
  private layOutLeaf(first: number, rows: number): [cells: number, top: number] {
    const { page } = this;
    let cells = 0;
    let top = PAGE_BYTES;
    for (let row = first; row <= rows && top - (8 + 2 * cells) >= 10; row++, cells++) {
      page[top - 1] = 0;
      page[top - 2] = 2;
      top = putVarint(page, top - 2, row) - 1;
      page[top] = 2;
      page[8 + 2 * cells] = top >> 8;
      page[9 + 2 * cells] = top;
    }
    return [cells, top];
  }

  /** Adds `cells` to each key of the page. Seldom do more than the last two bytes of one change. */
  private renumberLeaf(first: number, cells: number, top: number): void {
    const { page } = this;
    const step = ((PAGE_BYTES - top) / cells) | 0;
    for (let row = first, end = PAGE_BYTES - 2; end > top; row++, end -= step) {
      page[end - 1] = row & 127;
      page[end - 2] = 128 | (row >>> 7);
      if ((row ^ (row - cells)) >>> 14 !== 0) putVarint(page, end, row);
    }
  }

  /** Builds levels over the children until one page, the root, holds them all. */
  parents(children: Child[]): void {
    const count = Math.ceil(children.length / MOST_CHILDREN);
    const edge = (parent: number): number => Math.floor((parent * children.length) / count);
    const parents = Array.from({ length: count }, (_, parent) =>
      this.interior(children.slice(edge(parent), edge(parent + 1)), count === 1),
    );
    if (count > 1) this.parents(parents);
  }

  private interior(children: Child[], isRoot: boolean): Child {
    const { page } = this;
    const last = children[children.length - 1];
    let top = PAGE_BYTES;
    for (const [cell, child] of children.slice(0, -1).entries()) {
      top = putVarint(page, top, child.lastRow) - 4;
      page.writeUInt32BE(child.page, top);
      page.writeUInt16BE(top, 12 + 2 * cell);
    }
    page.writeUInt32BE(last.page, 8);
    return { page: this.flush(INTERIOR, children.length - 1, top, isRoot), lastRow: last.lastRow };
  }

  private flush(kind: number, cells: number, top: number, isRoot: boolean): number {
    const { page } = this;
    page[0] = kind;
    page.writeUInt16BE(cells, 3);
    page.writeUInt16BE(top, 5);
    if (!isRoot) this.pages += this.pages + 1 === LOCK_PAGE ? 2 : 1;
    const number = isRoot ? ROOT_PAGE : this.pages;
    if (number !== this.firstHeld + this.held || this.held === PAGES_PER_WRITE) this.writeHeld();
    if (this.held === 0) this.firstHeld = number;
    this.heldPages.set(page, PAGE_BYTES * this.held++);
    // The root is the last page to be made.
    if (isRoot) this.writeHeld();
    return number;
  }

  private writeHeld(): void {
    const bytes = this.heldPages.subarray(0, PAGE_BYTES * this.held);
    writeAt(this.file, bytes, (this.firstHeld - 1) * PAGE_BYTES);
    this.held = 0;
  }
}

function writePositionFile(path: string, rows: number): void {
  const setUp = `PRAGMA page_size = ${PAGE_BYTES}; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF`;
  const database = connect(path);
  try {
    database.exec(`${setUp}; PRAGMA application_id = ${APPLICATION_ID}; ${POSITION_TABLE}`);
  } finally {
    database.close();
  }
  const file = openSync(path, 'r+');
  try {
    const tree = new TreeWriter(file);
    tree.parents(tree.leaves(rows));
    const count = Buffer.alloc(4);
    count.writeUInt32BE(tree.pages);
    writeAt(file, count, PAGE_COUNT_OFFSET);
  } finally {
    closeSync(file);
  }
}

/**
 * Unlike a rename, a link cannot replace a database that another run has made meanwhile. In that
 * case, and on a file system without hard links, plain inserts add the positions later.
 */
function linkIfPossible(file: string, path: string): void {
  try {
    linkSync(file, path);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (code !== 'EEXIST' && !NO_HARD_LINKS.includes(code)) throw error;
  }
}

/** If there is no database at `path`, makes one that has positions 1 to `rows` and no samples. */
export function startDatabase(path: string, rows: number): void {
  if (rows < LEAST_ROWS || rows >= 2 ** 32 || existsSync(path) || existsSync(`${path}-journal`))
    return;
  const scratch = makeScratch(dirname(resolve(path)));
  try {
    const file = join(scratch, 'database');
    writePositionFile(file, rows);
    linkIfPossible(file, path);
  } catch (error) {
    const isSystemError = error instanceof Error && 'syscall' in error;
    throw isSystemError ? fileError(path, error, 'FAILED') : databaseError(path, error);
  } finally {
    removeScratch(scratch);
  }
}
