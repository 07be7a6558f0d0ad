export { bestGrid, type GridChoice, gridQrCost } from './grid';
export { type Cost, type Machine, modelledSeconds, PETA } from './machine';
export { outOfCoreQrCost, tallQrCost } from './tall';
