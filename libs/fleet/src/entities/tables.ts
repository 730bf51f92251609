import { Alert } from './alert.entity.js';
import { AuditEntry } from './audit-entry.entity.js';
import { DeviceName } from './device-name.entity.js';
import { DeviceStateEntity } from './device-state.entity.js';
import { DeviceEntity } from './device.entity.js';
import { IdentityProvider } from './identity-provider.entity.js';
import { ImportChange } from './import-change.entity.js';
import { Import } from './import.entity.js';
import { BrokerSlot } from './broker-slot.entity.js';
import { DeviceLink } from './device-link.entity.js';
import { IntegrationEvent } from './integration-event.entity.js';
import { Integration } from './integration.entity.js';
import { IssuedReport, ReportPart } from './issued-report.entity.js';
import { ServiceTotal } from './service-total.entity.js';
import { ProfileEntity } from './profile.entity.js';
import { ProfileMark } from './profile-mark.entity.js';
import { PendingMark } from './pending-mark.entity.js';
import { RolloutEntity } from './rollout.entity.js';
import { SampleBlock } from './sample-block.entity.js';
import { ApiKey } from './api-key.entity.js';
import { RootKey } from './root-key.entity.js';
import { KeyHolder } from './key-holder.entity.js';
import { SigningSecret } from './signing-secret.entity.js';
import { Tally } from './tally.entity.js';
import { SavedTariff } from './tariff.entity.js';
import { Tenant } from './tenant.entity.js';
import { Calibration } from './calibration.entity.js';
import { UpdateEntity } from './update.entity.js';
import { WebhookDelivery } from './webhook-delivery.entity.js';
import { Webhook } from './webhook.entity.js';

/** The tables that triggers fill from the others, and that a backup therefore leaves out. */
export const DERIVED_ENTITIES = [DeviceName, Tally];

/** Every table, each after those that it refers to. */
export const ENTITIES = [
  RootKey,
  Tenant,
  ApiKey,
  IdentityProvider,
  SigningSecret,
  KeyHolder,
  ProfileEntity,
  RolloutEntity,
  DeviceEntity,
  DeviceStateEntity,
  SampleBlock,
  Import,
  ImportChange,
  PendingMark,
  ProfileMark,
  UpdateEntity,
  Calibration,
  Alert,
  AuditEntry,
  Webhook,
  WebhookDelivery,
  Integration,
  IntegrationEvent,
  DeviceLink,
  BrokerSlot,
  SavedTariff,
  IssuedReport,
  ReportPart,
  ServiceTotal,
  ...DERIVED_ENTITIES,
];
