import { Page } from '../../ui/page.js';
import { Keys } from './keys.js';
import { SigningSecrets } from './signing-secrets.js';
import { Webhooks } from './webhooks.js';

export function AccessPage() {
  return (
    <Page title="Keys and webhooks">
      <Keys />
      <Webhooks />
      <SigningSecrets />
    </Page>
  );
}
