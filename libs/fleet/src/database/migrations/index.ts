import { RowSecurity1797811260000 } from './1797811260000-row-security.js';
import { Tables1797811200000 } from './1797811200000-tables.js';
import { ManagedClocks1798113600000 } from './1798113600000-managed-clocks.js';
import { WebhookControls1798130000000 } from './1798130000000-webhook-controls.js';
import { Corrections1798140000000 } from './1798140000000-corrections.js';
import { SigningSecrets1798150000000 } from './1798150000000-signing-secrets.js';
import { Integrations1798160000000 } from './1798160000000-integrations.js';
import { BrokerSlots1798170000000 } from './1798170000000-broker-slots.js';
import { LargeFleets1798200000000 } from './1798200000000-large-fleets.js';
import { PackedHistory1798210000000 } from './1798210000000-packed-history.js';
import { DeferredSamples1798220000000 } from './1798220000000-deferred-samples.js';
import { GroupedEvents1798230000000 } from './1798230000000-grouped-events.js';
import { ProfileMarks1798240000000 } from './1798240000000-profile-marks.js';
import { SmallerHistory1798250000000 } from './1798250000000-smaller-history.js';
import { Teams1798260000000 } from './1798260000000-teams.js';
import { DailyWork1798270000000 } from './1798270000000-daily-work.js';
import { IssuedReports1798280000000 } from './1798280000000-issued-reports.js';

/** Oldest first. A released migration is never edited. */
export const MIGRATIONS = [
  Tables1797811200000,
  RowSecurity1797811260000,
  ManagedClocks1798113600000,
  WebhookControls1798130000000,
  Corrections1798140000000,
  SigningSecrets1798150000000,
  Integrations1798160000000,
  BrokerSlots1798170000000,
  LargeFleets1798200000000,
  PackedHistory1798210000000,
  DeferredSamples1798220000000,
  GroupedEvents1798230000000,
  ProfileMarks1798240000000,
  SmallerHistory1798250000000,
  Teams1798260000000,
  DailyWork1798270000000,
  IssuedReports1798280000000,
];
