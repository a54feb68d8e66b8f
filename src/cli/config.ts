// --config: the values of flags, from a YAML or JSON file.
import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { type Command, InvalidArgumentError, type Option } from 'commander';
import { BandseqError, fileError } from '../error.js';
import { parseNumber, parsePaths } from './flags.js';

/**
 * A parsed config file. Numbers stay as the text that was typed, so a sample named 007 keeps its
 * name.
 */
type Settings = Record<string, unknown>;

/** A flag takes a path if its help gives the value one of these names, as in `--targets <file>`. */
const PATH_VALUE =
  /<(file|folder|path|prefix|index|library|reads|table|sheet|vcf|gff3|bed)s?(\.\.\.)?>/;
const LIST_VALUE = /<(list|\w+s)>/;

function isSettings(value: unknown): value is Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function configError(path: string, problem: string): BandseqError {
  return new BandseqError('BAD_USAGE', `${path}: ${problem}`);
}

async function readConfig(path: string): Promise<Settings> {
  const bytes = await readFile(path).catch((error: unknown) =>
    Promise.reject(fileError(path, error)),
  );
  const { parseDocument, visit } = await import('yaml');
  const encoding = { 0xff: 'utf-16le', 0xfe: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  let settings: unknown;
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    const document = parseDocument(text.replace(/\r\n?/g, '\n'), {
      merge: true,
      logLevel: 'error',
    });
    if (document.errors.length > 0) throw document.errors[0];
    visit(document, {
      Scalar(_, node) {
        if (typeof node.value === 'number') node.value = node.source;
      },
    });
    settings = document.toJS() ?? {};
  } catch (error) {
    const problem = (error as Error).message.split(/:?\n/)[0];
    throw configError(path, `cannot be read as YAML or JSON: ${problem}`);
  }
  if (isSettings(settings)) return settings;
  throw configError(path, 'expected flags and their values, such as "threads: 4"');
}

/** The option that a key names. The key `x` also finds --no-x, which `x: false` turns on. */
function optionOf(command: Command, key: string): Option | undefined {
  const named = (long: string): Option | undefined =>
    command.options.find((option) => option.long === long);
  return key === 'config' ? undefined : (named(`--${key}`) ?? named(`--no-${key}`));
}

function checkKey(path: string, key: string, commands: readonly Command[], section = ''): void {
  const isKnown = (name: string): boolean => commands.some((command) => optionOf(command, name));
  if (isKnown(key)) return;
  const respelled = key
    .replace(/^-+/, '')
    .replace(/(?<=[a-z])(?=[A-Z])|[_ ]/g, '-')
    .toLowerCase();
  const hint = isKnown(respelled)
    ? `write "${respelled}"`
    : 'keys are long flags, as --help lists them';
  throw configError(path, `unknown key "${section}${key}"; ${hint}`);
}

/** The top level's settings and then those of the command's section. Checks every key in the file. */
function settingsFor(path: string, config: Settings, command: Command): [string, unknown][] {
  const commands = command.parent?.commands ?? [];
  const shared: [string, unknown][] = [];
  let ownSection: Settings = {};
  for (const [key, value] of Object.entries(config)) {
    const section = commands.find((other) => other.name() === key);
    if (section && (value === null || isSettings(value))) {
      for (const inner of Object.keys(value ?? {})) checkKey(path, inner, [section], `${key}.`);
      if (section === command) ownSection = value ?? {};
    } else {
      checkKey(path, key, commands);
      shared.push([key, value]);
    }
  }
  return [...shared, ...Object.entries(ownSection)];
}

function switchValue(option: Option, key: string, value: unknown): boolean {
  const word = typeof value === 'object' ? '' : String(value).toLowerCase();
  if (!/^(true|yes|on|false|no|off)$/.test(word))
    throw new InvalidArgumentError('It must be true or false.');
  return /^(true|yes|on)$/.test(word) !== (option.negate && option.long === `--${key}`);
}

function resolvePath(folder: string, text: string): string {
  const path = text.replace(/^~(?=\/)/, () => homedir());
  return isAbsolute(path) || path === '-' || /^s3:\/\//i.test(path) ? path : join(folder, path);
}

/** Parses a value from the file as if it had been typed after the flag. */
function argumentValue(option: Option, value: unknown, folder: string): unknown {
  const { flags, variadic } = option;
  const parse = option.parseArg as ((text: string) => unknown) | undefined;
  const isNumber = parse === parseNumber;
  const takesList = variadic || (!isNumber && (parse !== undefined || LIST_VALUE.test(flags)));
  const items = takesList && Array.isArray(value) ? (value as unknown[]) : [value];
  if (items.length === 0 || !items.every((item) => typeof item === 'string' && item !== ''))
    throw new InvalidArgumentError(
      `It must be ${isNumber ? 'a number' : takesList ? 'text or a list' : 'text'}.`,
    );
  const isPath = parse === parsePaths || PATH_VALUE.test(flags);
  const texts = (items as string[]).map((text) => {
    if (!isPath) return text;
    const paths = takesList && !existsSync(resolvePath(folder, text)) ? text.split(',') : [text];
    return paths.map((path) => resolvePath(folder, path)).join(',');
  });
  if (!parse) return variadic ? texts : texts.join(',');
  const values = texts.map((text) => parse(text));
  return values.every(Array.isArray) ? values.flat() : parse(texts.join(','));
}

async function applyConfig(command: Command, path: string): Promise<void> {
  const config = await readConfig(path);
  // Relative paths count from the config file's folder, or from the working folder if it is a pipe.
  const folder = (await stat(path)).isFile() ? dirname(path) : '.';
  for (const [key, given] of settingsFor(path, config, command)) {
    const option = optionOf(command, key);
    if (!option) continue;
    try {
      const isSwitch = !option.required && (!option.optional || typeof given === 'boolean');
      const value = isSwitch
        ? switchValue(option, key, given)
        : argumentValue(option, given, folder);
      if (command.getOptionValueSource(option.attributeName()) !== 'cli')
        command.setOptionValueWithSource(option.attributeName(), value, 'config');
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw configError(path, `"${key}" has the wrong kind of value. ${error.message}`);
    }
  }
}

/** Has each command of the program read its --config file. */
export function useConfig(program: Command): void {
  for (const command of program.commands) {
    // Commander checks required flags before the file is read, so the check is moved to after that.
    const required = command.options.filter((option) => option.mandatory);
    for (const option of required) option.makeOptionMandatory(false);
    command.hook('preAction', async () => {
      const { config } = command.opts<{ config?: string }>();
      if (config !== undefined) await applyConfig(command, config);
      for (const option of required) {
        if (command.getOptionValue(option.attributeName()) === undefined)
          command.error(`error: required option '${option.flags}' not specified`);
      }
    });
  }
}
