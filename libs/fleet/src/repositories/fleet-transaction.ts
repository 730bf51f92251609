import { TenantTransaction } from '../sql/transaction.js';
import { AlertRepository } from './alert.repository.js';
import { AuditLog } from './audit-log.js';
import { BrokerSlotRepository } from './broker-slot.repository.js';
import { DeviceList } from './device-list.js';
import { DeviceRepository } from './device.repository.js';
import { HousekeepingRepository } from './housekeeping.repository.js';
import { ImportRepository } from './import.repository.js';
import { IntegrationLog } from './integration-log.js';
import { IntegrationRepository } from './integration.repository.js';
import { LinkRepository } from './link.repository.js';
import { KeyRepository } from './key.repository.js';
import { Offers } from './offers.js';
import { PendingRepository } from './pending.repository.js';
import { ProfileRepository } from './profile.repository.js';
import { RolloutCounts } from './rollout-counts.js';
import { RolloutRepository } from './rollout.repository.js';
import { SampleRemoval } from './sample-removal.js';
import { SampleRepository } from './sample.repository.js';
import { SigningRepository } from './signing.repository.js';
import { StagingRepository } from './staging.repository.js';
import { UpdateRepository } from './update.repository.js';
import { WebhookRepository } from './webhook.repository.js';

/** One tenant's transaction, with the repositories that work in it. */
export class FleetTransaction extends TenantTransaction {
  readonly alerts = new AlertRepository(this);
  readonly audit = new AuditLog(this);
  readonly deviceList = new DeviceList(this);
  readonly brokerSlots = new BrokerSlotRepository(this);
  readonly devices = new DeviceRepository(this);
  readonly housekeeping = new HousekeepingRepository(this);
  readonly imports = new ImportRepository(this);
  readonly integrationLog = new IntegrationLog(this);
  readonly integrations = new IntegrationRepository(this);
  readonly keys = new KeyRepository(this);
  readonly links = new LinkRepository(this);
  readonly offers = new Offers(this);
  readonly pending = new PendingRepository(this);
  readonly profiles = new ProfileRepository(this);
  readonly removal = new SampleRemoval(this);
  readonly rolloutCounts = new RolloutCounts(this);
  readonly rollouts = new RolloutRepository(this);
  readonly samples = new SampleRepository(this);
  readonly signing = new SigningRepository(this);
  readonly staging = new StagingRepository(this);
  readonly updates = new UpdateRepository(this);
  readonly webhooks = new WebhookRepository(this);
}
