import { DEVICE_SORTS, STANDINGS, type DeviceFilter } from '#fleet';
import { ChoiceField, FlagField, NameField } from '../http/fields.js';
import { paged } from '../http/schemas.js';

export class DeviceScope implements DeviceFilter {
  @NameField({ optional: true, description: 'Part of the id, the name or a label, in any case' })
  search?: string;
  @NameField({ optional: true, description: 'Only those with exactly this label' }) label?: string;
  @NameField({ optional: true, description: 'Only those of this profile' }) profile?: string;
  @NameField({ optional: true, description: 'Only those of this group' }) group?: string;
  @ChoiceField(STANDINGS, { optional: true, description: "Against the policy's tolerances" })
  standing?: DeviceFilter['standing'];
  @FlagField({ optional: true, description: 'Whether it has a `hold`' }) held?: boolean;
  @ChoiceField(DEVICE_SORTS, {
    optional: true,
    default: 'id',
    description: 'Ids sort upward; the others put the worst first',
  })
  sort?: DeviceFilter['sort'];
}

export class DeviceQuery extends paged(DeviceScope) {
  @FlagField({ optional: true, description: 'Adds `total` to the answer' }) count?: boolean;
}
