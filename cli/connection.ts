import { Option } from 'commander';
import { type ConnectionReport, STEP_NAMES } from '../winbio/connection-report.ts';
import { table } from './output.ts';

export const trustOption = (): Option =>
  new Option('--trust <file>', "a secure sensor's development root, in PEM or DER, to trust beside Microsoft's");

/** The verdicts, the chain and the firmware hash. */
export function connectionText({ steps, chain, firmwareHash }: ConnectionReport): string {
  const verdicts = steps.map(({ step, status, message }) => [STEP_NAMES[step], status, message]);
  const certificates = chain.map(({ subject, issuer, validFrom, validTo }) => [subject, issuer, validFrom, validTo]);
  const facts = Object.entries({ 'Firmware hash': firmwareHash, Vendor: chain[0]?.vendorId, Model: chain[0]?.modelId });
  return [
    [['STEP', 'VERDICT', ''], ...verdicts],
    chain.length ? [['CERTIFICATE', 'ISSUER', 'FROM', 'TO'], ...certificates] : [],
    facts.flatMap(([name, value]) => (value ? [[name, value]] : [])),
  ]
    .flatMap((rows) => (rows.length ? table(rows) : []))
    .join('\n\n');
}
