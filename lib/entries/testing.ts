export { autoMock } from '../testing/auto-mock.js';
