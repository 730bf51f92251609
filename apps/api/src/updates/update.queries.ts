import { UPDATE_STATES, type UpdateState } from '#control';
import { ChoiceField, NameField } from '../http/fields.js';
import { paged } from '../http/schemas.js';

export class UpdateScope {
  @NameField({ optional: true, description: 'Only those of this device' }) device?: string;
  @NameField({ optional: true, description: "Those of this profile's current rollout" }) profile?: string;
  @ChoiceField(UPDATE_STATES, { optional: true }) state?: UpdateState;
}

export class UpdateQuery extends paged(UpdateScope) {}
