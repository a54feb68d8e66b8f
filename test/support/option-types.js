// The options of the public types, read from the declarations so that tests cover new ones too.
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ENTRY = fileURLToPath(new URL('../../dist/api.d.ts', import.meta.url));

let checker, exported;

function load() {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, types: [] };
  const program = ts.createProgram([ENTRY], options);
  checker = program.getTypeChecker();
  exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(ENTRY)));
}

/** Each option of an exported type: its `name`, whether it is `optional`, and its `type` as text. */
export function optionsOf(typeName) {
  if (!checker) load();
  const symbol = checker.getAliasedSymbol(exported.find(({ name }) => name === typeName));
  return checker
    .getDeclaredTypeOfSymbol(symbol)
    .getProperties()
    .map((property) => ({
      name: property.name,
      optional: (property.flags & ts.SymbolFlags.Optional) !== 0,
      type: checker.typeToString(
        checker.getNonNullableType(checker.getTypeOfSymbol(property)),
        undefined,
        ts.TypeFormatFlags.InTypeAlias,
      ),
    }));
}
