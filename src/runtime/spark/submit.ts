// The spark-submit command line, and what its log says of a failure.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BandseqError, option } from '../../error.js';

const DRIVER = fileURLToPath(new URL('../../../tools/spark/bandseq_driver.py', import.meta.url));
const RESERVED_OPTIONS = [
  'master',
  'deploy-mode',
  'remote',
  'spark.master',
  'spark.submit.deployMode',
];
const MAX_CAUSE_LENGTH = 300;

export const INSTALL_SPARK = `${option('spark')} needs spark-submit on the PATH, or SPARK_HOME; install Java 17 and run: pip install pyspark`;
const INSTALL_JAVA = `${option('spark')} needs Java 17 or later; install it (such as openjdk-17-jre-headless), or set JAVA_HOME`;

export function submitProgram(): string {
  const home = process.env.SPARK_HOME;
  return home ? join(home, 'bin', 'spark-submit') : 'spark-submit';
}

/** A name with a dot is a Spark property; any other is an option of spark-submit. */
function optionArguments(setting: string): string[] {
  const [, name, value] = /^(?:--)?(?:conf=)?([a-z][^=\s]*)(?:=(.*))?$/s.exec(setting) ?? [];
  const isProperty = name?.includes('.');
  if (name === undefined || (value === undefined && name !== 'verbose'))
    throw new BandseqError(
      'BAD_USAGE',
      `${option('sparkOption')} must be name=value, such as executor-cores=4, not "${setting}"`,
    );
  if (RESERVED_OPTIONS.includes(name))
    throw new BandseqError(
      'BAD_USAGE',
      `${option('sparkOption')} cannot set ${name}: ${option('spark')} names the master, and the driver runs here`,
    );
  if (isProperty) return ['--conf', `${name}=${value}`];
  return value === undefined ? [`--${name}`] : [`--${name}`, value];
}

/** All the arguments but the driver's own. */
export function submitArguments(master: string, options: string[] = []): string[] {
  if (!/^[a-z]/i.test(master))
    throw new BandseqError(
      'BAD_USAGE',
      `${option('spark')} must name a master, such as spark://host:7077, yarn or local[4], not "${master}"`,
    );
  const fixed = ['--master', master, '--deploy-mode', 'client', '--name', 'bandseq'];
  return [...fixed, ...options.flatMap(optionArguments), DRIVER];
}

/** What to install, if that is why spark-submit stopped. */
export function missingSoftware(log: string): string | undefined {
  if (/JAVA_HOME is not set|bin\/java: No such file|UnsupportedClassVersionError/.test(log))
    return INSTALL_JAVA;
  if (/Could not find valid SPARK_HOME|No module named '?pyspark/.test(log)) return INSTALL_SPARK;
  return undefined;
}

/** The first error in a log, which the later ones follow from. */
export function loggedCause(log: string): string | undefined {
  if (log.includes('All masters are unresponsive'))
    return 'the master does not answer; check its address, and that it is running';
  const found =
    /^(?:\S+ \S+ ERROR \S+: (?!Error initializing SparkContext)|Error: |Exception in thread "main" |(?:\w+\.)+\w+Exception: )(.+)/m.exec(
      log,
    );
  return found?.[1].slice(0, MAX_CAUSE_LENGTH);
}
