export { openWbdiDevice } from './wbdi-device.ts';
export { listWbdiDevices } from './wbdi-list.ts';
