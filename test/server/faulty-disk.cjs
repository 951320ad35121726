// Preloaded into a server and its threads. The file `fault` in $SEEP_TEST_DISK says how the disk misbehaves.
const fs = require('node:fs');
const { join } = require('node:path');

const folder = process.env.SEEP_TEST_DISK;
const { writeSync } = fs;
const fault = () => fs.readFileSync(join(folder, 'fault'), 'utf8');
const failure = (code) => Object.assign(new Error(`${code}: injected`), { code });
const half = (length) => Math.ceil(length / 2);

const { open } = fs.promises;
fs.promises.open = async (...args) => {
  const handle = await open(...args);
  const { write, writeFile, sync } = handle;
  handle.write = async (bytes, offset, length, position) => {
    const now = fault();
    const result = await write.call(
      handle,
      bytes,
      offset,
      /short|full/.test(now) ? half(length) : length,
      position,
    );
    if (now === 'full') throw failure('ENOSPC');
    return result;
  };
  handle.writeFile = async (data) => {
    if (fault() !== 'full') return writeFile.call(handle, data);
    await writeFile.call(handle, data.slice(0, half(data.length)));
    throw failure('ENOSPC');
  };
  // Each sync is noted, so that a test can take away what a power cut would.
  handle.sync = handle.datasync = async () => {
    if (fault() === 'sync') throw failure('EIO');
    const { ino, size } = fs.fstatSync(handle.fd);
    await sync.call(handle);
    fs.appendFileSync(join(folder, 'synced'), `${ino} ${size}\n`);
  };
  return handle;
};

// Streams write through these two.
const { write } = fs;
fs.write = (fd, bytes, offset, length, position, done) => {
  if (fault() === 'full') return done(failure('ENOSPC'));
  return write(fd, bytes, offset, fault() === 'short' ? half(length) : length, position, done);
};
const { writev } = fs;
fs.writev = (...args) => (fault() === 'full' ? args.at(-1)(failure('ENOSPC')) : writev(...args));
require('node:module').syncBuiltinESMExports();

if (require('node:worker_threads').isMainThread) {
  process.on('SIGUSR2', () => {
    require('node:v8').setFlagsFromString('--expose-gc');
    const collect = require('node:vm').runInNewContext('gc');
    collect();
    setTimeout(() => {
      collect();
      const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
      writeSync(2, `memory ${heapUsed + arrayBuffers} ${rss}\n`);
    }, 50);
  });
}
