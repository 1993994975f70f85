import type { Anchor } from '../../../system/secure-connection/anchors.ts';
import { connect, type Exchange, type Session } from '../../../system/secure-connection/host.ts';
import type { SensorAdapter } from '../../../winbio/adapters.ts';
import { type ConnectionReport, STEP_NAMES, type StepVerdict, stepsThat } from '../../../winbio/connection-report.ts';
import { Fault } from '../../../winbio/errors.ts';
import { HR } from '../../../winbio/hresult.ts';
import type { Outcome } from '../../../winbio/slot.ts';
import { checked } from '../checked.ts';

export interface LinkHooks {
  /** Each step's verdict, for the trace. */
  judged?(step: string, outcome: Outcome): void;
  notice?(text: string): void;
}

/** For a sensor that did not prove itself. */
export const UNPROVEN = HR.WINBIO_E_INSECURE_SENSOR;

export const exchangeWith =
  (sensor: SensorAdapter): Exchange =>
  (connectionParams) => {
    const { connectionData, cause } = checked('SensorAdapterConnectSecure', sensor.connectSecure({ connectionParams }));
    if (connectionData?.length) return connectionData;
    throw new Fault(
      `SensorAdapterConnectSecure succeeded without ConnectionData, or with a Size of 0. ${cause ?? ''}`.trim(),
      UNPROVEN,
    );
  };

/** The service's secure connection to one sensor. */
export class SecureLink {
  readonly #exchange: Exchange;
  readonly #anchors: Anchor[];
  readonly #hooks: LinkHooks;
  #session?: Session;

  constructor(sensor: SensorAdapter, anchors: Anchor[], hooks: LinkHooks = {}) {
    this.#exchange = exchangeWith(sensor);
    this.#anchors = anchors;
    this.#hooks = hooks;
  }

  /** The keys, as `open` left them. */
  get session(): Session {
    return this.#session ?? this.open();
  }

  /** A full connection, whatever there was before. A refusal is its outcome, and no Fault. */
  connect(): Outcome & { connection: ConnectionReport; connectionData: Uint8Array } {
    this.#session = undefined;
    const { session, report, data } = connect(this.#exchange, this.#anchors);
    for (const { step, ...verdict } of report.steps) this.judged(STEP_NAMES[step], verdict);
    if (!report.ok) {
      const cause = `The secure connection is refused. ${stepsThat('failed', report).join(' ')}`;
      return { hr: UNPROVEN, cause, connection: report, connectionData: data };
    }
    this.#session = session;
    return { hr: HR.S_OK, cause: 'The secure connection is accepted.', connection: report, connectionData: data };
  }

  /** Comes before each use, since the sensor may have lost power, or talked to another host, since the last. */
  open(): Session {
    if (this.#session && this.#reconnects(this.#session)) return this.#session;
    const { hr, cause, connection } = this.connect();
    if (!this.#session) throw new Fault(`${cause}`, hr);
    // The root's note only repeats what the user chose to trust.
    const steps = connection.steps.filter(({ step }) => step !== 'root');
    for (const note of stepsThat('noted', { ...connection, steps })) this.#hooks.notice?.(note);
    return this.#session;
  }

  judged(step: string, { status, message }: StepVerdict): void {
    if (status !== 'skipped')
      this.#hooks.judged?.(step, { hr: status === 'failed' ? UNPROVEN : HR.S_OK, cause: message });
  }

  #reconnects(session: Session): boolean {
    try {
      const verdict = session.reconnect(this.#exchange);
      this.judged('Reconnect', verdict);
      return verdict.status === 'passed';
    } catch (error) {
      // Some models cannot reconnect. One that is broken fails the full connection too.
      if (error instanceof Fault) return false;
      throw error;
    }
  }
}
