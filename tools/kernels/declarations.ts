// Reads what a kernel's file declares. TypeScript's parser can read AssemblyScript's syntax.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { resolveImport } from './sources.js';

/** A function or a variable, as a member of a TypeScript interface. */
export interface Member {
  name: string;
  signature: string;
}

/** An `@unmanaged` class, which is laid out as C would lay out a struct. */
export interface Struct {
  name: string;
  bytes: number;
  fields: { name: string; type: string; offset: number; bytes: number }[];
}

const FIELD_BYTES: Record<string, number | undefined> = { u8: 1, u16: 2, i32: 4, usize: 4, f64: 8 };

function parse(file: string): readonly ts.Statement[] {
  return ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true)
    .statements;
}

function hasModifier(node: ts.Node, modifier: string): boolean {
  const { modifiers = [] } = node as { modifiers?: ts.Node[] };
  return modifiers.some((each) => each.getText() === modifier);
}

/** An object crosses the boundary as its address, and a `bool` comes back as 0 or 1. */
function hostType(type: ts.TypeNode | undefined, isArgument: boolean): string {
  const text = type?.getText() ?? 'i32';
  if (text === 'void') return text;
  if (text === 'bool' && isArgument) return 'boolean';
  return /^[iu]64$/.test(text) ? 'bigint' : 'number';
}

function functionMember({ name, parameters, type }: ts.FunctionDeclaration): Member {
  const list = parameters.map((each) => `${each.name.getText()}: ${hostType(each.type, true)}`);
  return { name: name?.text ?? '', signature: `(${list.join(', ')}) => ${hostType(type, false)}` };
}

function reexports(
  file: string,
  { moduleSpecifier, exportClause }: ts.ExportDeclaration,
): Member[] {
  const members = exportsOf(resolveImport(file, (moduleSpecifier as ts.StringLiteral).text));
  return (exportClause as ts.NamedExports).elements.map(({ name }) => {
    const member = members.find((each) => each.name === name.text);
    if (!member) throw new Error(`${file}: cannot export ${name.text}, which is not declared`);
    return member;
  });
}

export function exportsOf(file: string): Member[] {
  return parse(file).flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) return reexports(file, statement);
    if (!hasModifier(statement, 'export')) return [];
    if (ts.isFunctionDeclaration(statement)) return functionMember(statement);
    if (!ts.isVariableStatement(statement)) return [];
    return statement.declarationList.declarations.map(({ name, type }) => ({
      name: name.getText(),
      signature: `{ readonly value: ${hostType(type, false)} }`,
    }));
  });
}

/** The functions that a file declares and leaves for the host to define. */
export function hostFunctionsOf(file: string): Member[] {
  return parse(file)
    .filter((statement) => hasModifier(statement, 'declare'))
    .filter(ts.isFunctionDeclaration)
    .map(functionMember);
}

function layOut(file: string, { name, members }: ts.ClassDeclaration): Struct {
  const struct: Struct = { name: name?.text ?? '', bytes: 0, fields: [] };
  for (const field of members.filter(ts.isPropertyDeclaration)) {
    const type = field.type?.getText() ?? '';
    const bytes = FIELD_BYTES[type];
    if (!bytes) throw new Error(`${file}: a field of ${struct.name} cannot have type "${type}"`);
    const offset = bytes * Math.ceil(struct.bytes / bytes);
    struct.fields.push({ name: field.name.getText(), type, offset, bytes });
    struct.bytes = offset + bytes;
  }
  return struct;
}

export function exportedStructsOf(file: string): Struct[] {
  return parse(file)
    .filter((statement) => hasModifier(statement, '@unmanaged') && hasModifier(statement, 'export'))
    .filter(ts.isClassDeclaration)
    .map((declaration) => layOut(file, declaration));
}
