import { describe } from 'vitest';
import { query } from '../support/databases.js';
import { createPostgres, UNUSUAL_SETTINGS, USUAL_SESSION } from '../support/postgres.js';
import { describeWith } from '../support/servers.js';
import { type RoundTrip, testRoundTrips } from './harness.js';
import { DEFINITIONS, REFUSED_TYPES, sameText, TYPES } from './postgres-types.js';

/** Arrays, and the types that a user can define, are too many to list. `TYPES` has some of each sort. */
const CATALOG_QUERY = `
  SELECT typname FROM pg_type
  WHERE typnamespace = 'pg_catalog'::regnamespace AND typtype NOT IN ('p', 'c') AND typinput <> 'array_in'::regproc`;

/** The types that every setting bears on, for the shorter trips. */
const SENSITIVE_TYPES = TYPES.filter(({ type }) => /^(float|money|bytea|date|time|interval|tstz|pair|text)/.test(type));

function roundTrip(serverUrl: string, settings: object, poolerUrl?: string): RoundTrip {
  return {
    async create() {
      const plainUrl = await createPostgres(serverUrl, settings);
      await query(plainUrl, ...DEFINITIONS);
      const url = poolerUrl
        ? Object.assign(new URL(poolerUrl), { pathname: new URL(plainUrl).pathname }).href
        : plainUrl;
      return { url, plainUrl, session: USUAL_SESSION };
    },
    types: TYPES,
    allowedWarnings: /escapeFormulas/,
    same: sameText,
    show: (column) => `left(CAST(ROW(${column}) AS text), 100)`,
  };
}

describeWith('TEST_POSTGRES_URL', 'Round trips on PostgreSQL', (serverUrl) => {
  testRoundTrips({
    ...roundTrip(serverUrl, UNUSUAL_SETTINGS),
    catalogTypes: async (url) => (await query(url, CATALOG_QUERY)).map(({ typname }) => typname),
    refusedTypes: REFUSED_TYPES,
  });

  describeWith('TEST_PGBOUNCER_URL', 'through PgBouncer', (poolerUrl) => {
    const settings = {
      ...UNUSUAL_SETTINGS,
      DateStyle: 'German',
      IntervalStyle: 'iso_8601',
      TimeZone: 'America/Juneau',
    };
    testRoundTrips({ ...roundTrip(serverUrl, settings, poolerUrl), types: SENSITIVE_TYPES, formats: ['csv'] });
  });

  describeWith('TEST_POSTGRES_LOCALES', 'with money in other locales', (locales) => {
    const types = TYPES.filter(({ type }) => type.startsWith('money'));
    describe.each(locales.split(','))('%s', (locale) => {
      testRoundTrips({ ...roundTrip(serverUrl, { lc_monetary: locale }), types, formats: ['csv', 'xlsx'] });
    });
  });
});
