// Adapters know identities, and users know names. These operations keep the two in step.
import { Accounts, identityOf } from '../../database/accounts.ts';
import type { Connection } from '../../database/connection.ts';
import { deleteFromOtherEngines, templatesOfOtherEngines } from '../../database/other-engines.ts';
import { InputError } from '../../winbio/errors.ts';
import { HR, hresultMeaning } from '../../winbio/hresult.ts';
import { formatIdentity, IdentityType, parseIdentity } from '../../winbio/identity.ts';
import { ANY_FINGER, fingerName, isOneFinger, subFactorOf } from '../../winbio/sub-factor.ts';
import type { UnitInfo } from '../protocol/info.ts';
import type { Operations } from '../protocol/operations.ts';
import { REFERENCE_DATABASE_ID } from '../protocol/options.ts';

/** The name under which an identity was enrolled. */
export const nameOf = (db: Connection, identity: string): string =>
  new Accounts(db).nameOf(identityOf(identity)) ?? identity;

export function withAccounts(
  unit: Operations,
  db: Connection,
  { adapters, isAuthenticated }: UnitInfo,
): Partial<Operations> {
  const accounts = new Accounts(db);
  const isOurStorage = adapters.storage.origin === 'ridgebench';
  // A unit that is all ours also lists and deletes what vendors' engines left in the file, so nothing is out of reach.
  const seesAllEngines = isOurStorage && adapters.engine.origin === 'ridgebench';
  // The templates of a secure sensor have their owners in our file too.
  const knowsOwners = isOurStorage || Boolean(isAuthenticated);
  let enrolling: string | undefined;

  const templates: Operations['templates'] = async () => {
    const own = await unit.templates();
    const others = (seesAllEngines ? templatesOfOtherEngines(db, REFERENCE_DATABASE_ID) : []).map(
      ({ subFactor, size, engine, ...identity }) => ({
        identity: formatIdentity(identity),
        finger: fingerName(subFactor),
        size,
        engine,
      }),
    );
    const names = accounts.names();
    const named = (who: string): string => names.get(who) ?? (parseIdentity(who) ? who : nameOf(db, who));
    return [...own, ...others].map((template) => ({ ...template, identity: named(template.identity) }));
  };

  return {
    templates,
    async beginEnrollment(who) {
      if (!(who.hello && who.finger === undefined) && !isOneFinger(subFactorOf(who.finger)))
        throw new InputError('An enrollment is of one finger, such as right-index.');
      if (identityOf(who.identity).type === IdentityType.SECURE_ID)
        throw new InputError('An enrollment is for an account, not for an enrollment id.');
      const begun = await unit.beginEnrollment(who);
      if (begun.ok) enrolling = who.identity;
      return begun;
    },
    async commitEnrollment(input) {
      const who = enrolling;
      const isNewName = who !== undefined && accounts.nameOf(identityOf(who)) === undefined;
      // The name goes first, so that no crash leaves a template without it.
      if (isNewName) accounts.remember(who);
      const committed = await unit.commitEnrollment(input);
      if (isNewName && !committed.ok) accounts.forget(identityOf(who));
      enrolling = undefined;
      return committed;
    },
    async deleteTemplates(who) {
      const [identity, subFactor] = [identityOf(who.identity), subFactorOf(who.finger)];
      let deleted = await unit.deleteTemplates(who);
      const mayDelete = seesAllEngines && deleted.result !== 'WINBIO_E_ENROLLMENT_IN_PROGRESS';
      if (mayDelete && deleteFromOtherEngines(db, REFERENCE_DATABASE_ID, identity, subFactor))
        deleted = { ...deleted, result: 'S_OK', ok: true, message: hresultMeaning(HR.S_OK) };
      // Only our own storage can tell whether another template still needs the name.
      if (deleted.ok && (subFactor === ANY_FINGER || knowsOwners)) accounts.forget(identity);
      return deleted;
    },
    async eraseDatabase(input) {
      const before = knowsOwners ? await templates() : [];
      const erased = await unit.eraseDatabase(input);
      db.transaction(() => {
        for (const { identity } of before) accounts.forget(identityOf(identity));
      });
      return erased;
    },
  };
}
