// Jest refuses an `import()` once any one of several concurrent tests has ended, and the product loads much on demand.
const { default: Runtime } = require('jest-runtime');

module.exports = class extends Runtime {
  leaveTestCode() {}
};
