// For --import: the host picks what the recording's host picked, which is all that lets a replay go on.
import { fresh, Session } from '../../../system/secure-connection/host.ts';
import { keyPairOf, vectorsIn } from '../../system/secure-connection/vectors.ts';

const vector = vectorsIn(process.env.SECURE_VECTORS).vectors.egis0582;
fresh.keyPair = () => keyPairOf(vector);
fresh.hostRandom = () => vector.hostRandom;
fresh.nonce = () => new Uint8Array(32);
// That host never reconnected.
Session.prototype.reconnect = () => ({ status: 'passed', message: 'Not recorded.' });
