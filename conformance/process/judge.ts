// From how a check ended to its verdict.
import { functionName } from '../../winbio/adapters.ts';
import { Fault, messageOf } from '../../winbio/errors.ts';
import { failed } from '../../winbio/hresult.ts';
import type { Rule, Verdict } from '../report.ts';
import { chipHasMadeUpRecords, dispensableCall } from './allowances.ts';
import { Avoided, Breach, E_NOTIMPL, Skip, takeDoubts } from './expect.ts';
import type { Rig } from './rig.ts';
import { refusedSample } from './steps.ts';

export interface Judged extends Verdict {
  /** The function whose error the check may not have got past. */
  obstacle?: string;
}

/** An error from one of these ends a start-up. */
const START_UP = ['attach', 'selectCalibrationFormat', 'pipelineInit', 'activate'];

function obstacleOf(rig: Rig): string | undefined {
  const call =
    rig.watch.calls.findLast(
      ({ slot, outcome: { hr } }) => START_UP.includes(slot) && failed(hr) && (hr !== E_NOTIMPL || slot === 'attach'),
    ) ?? refusedSample(rig);
  return call && functionName(call.kind, call.slot);
}

const found = (status: Verdict['status'], { expected, message }: Breach, remark?: string): Verdict => ({
  status,
  expected,
  actual: remark ? `${message.replace(/\.$/, '')}. ${remark}` : message,
});

function verdictOn(error: unknown, basis: Rule['basis'], rig: Rig): Judged {
  if (error instanceof Avoided) return error.verdict;
  const isAbsent = (error instanceof Breach || error instanceof Fault) && error.hr === E_NOTIMPL;
  const reason = error instanceof Skip ? error.message : isAbsent && rig.excuse();
  if (reason) return { status: 'skipped', reason };
  const dispensable = isAbsent && dispensableCall(rig);
  const obstacle = obstacleOf(rig);
  if (error instanceof Breach) {
    if (dispensable) return found('warned', error, 'A unit enrolls and signs in without it.');
    if (chipHasMadeUpRecords(rig)) return found('warned', error, 'A chip need not keep made-up records as they are.');
    return { ...found(basis === 'stated' ? 'failed' : 'warned', error), obstacle };
  }
  if (dispensable) return { status: 'skipped', reason: `It needs ${dispensable}, which returns E_NOTIMPL.` };
  return { status: 'skipped', blocked: true, reason: `The unit broke down on the way. ${messageOf(error)}`, obstacle };
}

/** Runs a check. */
export async function judge(basis: Rule['basis'], rig: Rig, run: () => unknown): Promise<Judged> {
  takeDoubts();
  try {
    await run();
    const [doubt] = takeDoubts();
    return doubt ? found('warned', doubt) : { status: 'passed' };
  } catch (error) {
    return verdictOn(error, basis, rig);
  }
}
