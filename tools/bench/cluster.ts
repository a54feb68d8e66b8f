// The loopback Spark cluster of .ci/spark-cluster.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const SCRIPT = fileURLToPath(new URL('../../.ci/spark-cluster', import.meta.url));

export const SPARK_OPTIONS = [
  'executor-memory=600m',
  'spark.driver.host=127.0.0.1',
  'spark.driver.bindAddress=127.0.0.1',
  'spark.ui.enabled=false',
];
export const SPARK_ENVIRONMENT = {
  SPARK_LOCAL_IP: '127.0.0.1',
  // These JVMs live too briefly for the optimizing compiler to pay.
  JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC',
};

export interface Cluster {
  master: string;
  /** Their process ids. */
  workers: string[];
  /** The flags that run a job on it. */
  flags: string[];
  stop(): Promise<void>;
}

export async function startCluster(folder: string, env = process.env): Promise<Cluster> {
  const script = spawn(SCRIPT, [folder], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const stop = async (): Promise<void> => {
    script.stdin.end();
    if (script.exitCode === null) await once(script, 'exit');
  };
  for await (const line of createInterface({ input: script.stdout })) {
    const [master, ...workers] = line.split(' ');
    const flags = ['--spark', master, ...SPARK_OPTIONS.flatMap((text) => ['--spark-option', text])];
    return { master, workers, flags, stop };
  }
  throw new Error('the cluster did not start');
}
