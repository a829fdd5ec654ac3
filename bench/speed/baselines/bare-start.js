// Starts Temporal's server on a database, loads the SDK meanwhile, and runs a worker that has nothing to do.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const [database, codePath = '', port, uiPort] = process.argv.slice(2);
const server = spawn(process.env['TEMPORAL_CLI_PATH'] ?? '', [
  ...['server', 'start-dev', '--ip=127.0.0.1', `--port=${port}`, `--ui-port=${uiPort}`],
  ...[`--db-filename=${database}`, '--sqlite-pragma=journal_mode=wal', '--log-level=info'],
  '--dynamic-config-value=frontend.enableServerVersionCheck=false',
  ...['Read', 'Write'].map((side) => `--dynamic-config-value=matching.numTaskqueue${side}Partitions=1`),
]);
process.on('exit', () => server.kill('SIGKILL'));
const serving = new Promise((resolve, reject) => {
  server.on('exit', () => reject(new Error('The server did not start.')));
  createInterface(server.stderr).on('line', (line) => line.includes('serve on frontend listener') && resolve(line));
});

const [{ NativeConnection, Worker }] = await Promise.all([import('@temporalio/worker'), serving]);
const connection = await NativeConnection.connect({ address: `127.0.0.1:${port}` });
const worker = await Worker.create({ connection, taskQueue: 'empty', workflowBundle: { codePath } });
void worker.run();
console.log('Running');
process.exit();
