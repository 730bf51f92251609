// Written by `npm run generate` from docs/openapi.json. Do not edit.

export interface paths {
  '/healthz': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /** The process is alive */
    get: operations['getHealth'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/readyz': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /** The service can take requests */
    get: operations['getReadiness'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/status': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * How much of the tenant's work is waiting
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getStatus'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/me': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Whose key this is
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getMe'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tenants': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List tenants
     * @description Keys: root.
     */
    get: operations['listTenants'];
    put?: never;
    /**
     * Make a tenant
     * @description Keys: root.
     */
    post: operations['createTenant'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tenants/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read a tenant
     * @description Keys: root.
     */
    get: operations['getTenant'];
    put?: never;
    post?: never;
    /**
     * Delete a tenant and all of its data
     * @description Keys: root.
     */
    delete: operations['deleteTenant'];
    options?: never;
    head?: never;
    /**
     * Set a tenant's rate limit
     * @description Keys: root.
     */
    patch: operations['limitTenant'];
    trace?: never;
  };
  '/v1/keys': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List keys, without their secrets
     * @description Keys: admin.
     */
    get: operations['listKeys'];
    put?: never;
    /**
     * Make a key
     * @description Keys: admin.
     */
    post: operations['createKey'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/keys/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read a key, without its secret
     * @description Keys: admin.
     */
    get: operations['getKey'];
    put?: never;
    post?: never;
    /**
     * Revoke a key at once
     * @description Keys: admin.
     */
    delete: operations['revokeKey'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/identity-provider': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The tenant's OpenID Connect provider, without its secret
     * @description Keys: admin.
     */
    get: operations['getIdentityProvider'];
    /**
     * Let people sign in through an OpenID Connect provider
     * @description A change of `issuer`, `clientId`, `groupsClaim` or `roles` ends every session.
     *
     *     Keys: admin.
     */
    put: operations['putIdentityProvider'];
    post?: never;
    /**
     * Remove the provider, and end every session
     * @description Keys: admin.
     */
    delete: operations['deleteIdentityProvider'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/sign-in/begin': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /** The first step of signing in: where to send the browser */
    post: operations['beginSignIn'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/sign-in/finish': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /** The second step of signing in: trade the provider's answer for a session */
    post: operations['finishSignIn'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/sign-out': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * End the caller's own session
     * @description Keys: admin, operator, viewer.
     */
    post: operations['signOut'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/sessions': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Who is signed in, newest first
     * @description Keys: admin.
     */
    get: operations['listSessions'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/sessions/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    post?: never;
    /**
     * End a session at once
     * @description Keys: admin.
     */
    delete: operations['endSession'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/signing-secrets': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List the generations, newest first, and count the devices on each
     * @description Keys: admin.
     */
    get: operations['listSigningSecrets'];
    put?: never;
    /**
     * Add a secret that device keys are derived from
     * @description It is the next generation. Every device stays on the generation that it has.
     *
     *     Keys: admin.
     */
    post: operations['createSigningSecret'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/signing-secrets/{generation}/keys': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Get the keys of devices, registered or not
     * @description An id is taken to hold the first key that is fetched for it. A device that already takes signed frames stays on its generation.
     *
     *     Keys: admin.
     */
    post: operations['issueDeviceKeys'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/signing-secrets/{generation}/devices': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List the devices that have their keys from a secret
     * @description Keys: admin.
     */
    get: operations['listKeyHolders'];
    put?: never;
    /**
     * Say that devices, registered or not, have been given their keys from this secret
     * @description Their updates are signed under it from the next pull on.
     *
     *     Keys: admin.
     */
    post: operations['rekeyDevices'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/signing-secrets/{generation}/retire': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Erase a secret for good
     * @description The answer is a 409 while any device has its key from it, unless `force` is set.
     *
     *     Keys: admin.
     */
    post: operations['retireSigningSecret'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/profiles/{name}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read a profile
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getProfile'];
    /**
     * Make or replace a profile: one hardware design and its policy
     * @description A change to the hardware settings refits every device and stages the updates again.
     *
     *     Keys: admin.
     */
    put: operations['putProfile'];
    post?: never;
    /**
     * Delete a profile that has no devices
     * @description Keys: admin.
     */
    delete: operations['deleteProfile'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/profiles/{name}/preview': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * What these settings would do to a profile's devices; it changes nothing
     * @description Keys: admin.
     */
    post: operations['previewProfile'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/profiles': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List profiles
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listProfiles'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/profiles/{name}/calibration': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * What a profile has learned from its devices
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getProfileCalibration'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Search, filter and sort devices
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listDevices'];
    put?: never;
    /**
     * Register devices, or update them
     * @description For a device that exists, an absent field or member of `factory` stays as it is, and null removes it. A body that is not JSON is read as a file: CSV, TSV, JSON Lines or xlsx, gzipped or not.
     *
     *     Keys: admin.
     */
    post: operations['registerDevices'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read a device
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getDevice'];
    put?: never;
    post?: never;
    /**
     * Delete a device with its samples, updates and alerts
     * @description Keys: admin.
     */
    delete: operations['deleteDevice'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/calibration': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A device's curves, at its newest sample's time
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getCalibration'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/preview': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * What would be sent now, and why; it changes nothing
     * @description Keys: admin, operator, viewer.
     */
    get: operations['previewUpdate'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/pin': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Keep several devices in their present state
     * @description Keys: admin, operator.
     */
    post: operations['pinDevices'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/release': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Let several held or pinned devices have updates again
     * @description Keys: admin.
     */
    post: operations['releaseDevices'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/delete': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Delete several devices with their samples, updates and alerts
     * @description Keys: admin.
     */
    post: operations['deleteDevices'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/pin': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Keep a device in its present state
     * @description Keys: admin, operator.
     */
    post: operations['pinDevice'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/rollback': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Undo a device's last update, and hold it
     * @description Keys: admin.
     */
    post: operations['rollBackDevice'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/release': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Let a held or pinned device have updates again
     * @description Keys: admin.
     */
    post: operations['releaseDevice'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/charger/approve': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Approve the setting that widens a device's charging window
     * @description Keys: admin.
     */
    post: operations['approveCharger'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/profiles/{name}/charger/approve': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Approve every wider charging window that a profile's devices wait for
     * @description Keys: admin.
     */
    post: operations['approveChargers'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/telemetry': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Store samples
     * @description Any mix of devices, in any order; 202 means committed. A sample is identified by device and `at`. Sent again, it is a duplicate; fields that were absent are filled in; another value for a stored field is a rejected row, unless an admin sends `replace=true`. A body that is not JSON is read as a file: CSV, TSV, JSON, JSON Lines or xlsx, gzipped or not.
     *
     *     Keys: admin, gateway.
     */
    post: operations['postTelemetry'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/samples': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A device's samples, oldest first
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listSamples'];
    put?: never;
    post?: never;
    /**
     * Delete some or all of a device's samples
     * @description The device and its profile are fitted again without them. Its updates stay on record.
     *
     *     Keys: admin.
     */
    delete: operations['deleteSamples'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/replace': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Say that other hardware has this id from a time on
     * @description Its crystal, sensor, charger and delivery start afresh. The earlier samples and updates stay for the reports. It takes the place of any replacement at or after `at`.
     *
     *     Keys: admin.
     */
    post: operations['replaceDevice'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/replace/undo': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Take back a device's latest replacement
     * @description Keys: admin.
     */
    post: operations['undoReplacement'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/imports': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Imports of samples, newest first
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listImports'];
    put?: never;
    /**
     * Import a long file of samples or devices
     * @description Takes 16 MiB as sent, and with gzip 256 MiB and five million rows. The answer is a stream with a line of running totals for each batch that was committed, and its last line is `done` or `failed`. Sending a file again is harmless.
     *
     *     Keys: admin.
     */
    post: operations['importFile'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/imports/{id}/undo': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Take back all that an import brought
     * @description Its readings are deleted, and those that it overwrote come back. A device that it registered is deleted if nothing else has made use of it. Asking again is harmless, and finishes an undo that was cut short.
     *
     *     Keys: admin.
     */
    post: operations['undoImport'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/ota/updates': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Pull each device's one due update
     * @description An update is listed until it is acked, replaced, withdrawn or timed out. Once listed it is in doubt, and no further shift goes out until it is answered. A viewer's request only looks, and puts nothing in doubt.
     *
     *     Keys: admin, operator, viewer, gateway.
     */
    get: operations['pullUpdates'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/ota/acks': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Say what became of updates
     * @description A repeated or late ack is accepted and harmless.
     *
     *     Keys: admin, gateway.
     */
    post: operations['postAcks'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/ota/updates/frames': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Pull each device's one due update in binary form, for narrow links
     * @description A pull like `GET /v1/ota/updates`: what is listed is in doubt until it is acked by its `id`.
     *
     *     Keys: admin, operator, viewer, gateway.
     */
    get: operations['pullFrames'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/updates': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The history of updates, newest first
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listUpdates'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/updates/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * An update, with the calibration that led to it
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getUpdate'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/updates/{id}/approve': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Approve an update that awaits it
     * @description Keys: admin.
     */
    post: operations['approveUpdate'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Each profile's current rollout
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listRollouts'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A profile's current rollout
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getRollout'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}/progress': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * How many devices are planned for, delivered to and verified, and what a roll-back does
     * @description It reads all of the rollout's updates, so it takes longer than the rollout's own counts.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['getRolloutProgress'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}/pause': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Stop offering a profile's updates
     * @description Keys: admin, operator.
     */
    post: operations['pauseRollout'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}/resume': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Go on after a pause or a stop; after a roll-back, stage again
     * @description Keys: admin.
     */
    post: operations['resumeRollout'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}/widen': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Open the next wave without waiting for proof
     * @description Keys: admin.
     */
    post: operations['widenRollout'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}/approve': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Approve every update that awaits it
     * @description Keys: admin.
     */
    post: operations['approveRollout'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/rollouts/{profile}/rollback': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Halt, and take every device back to its state from before the rollout
     * @description Keys: admin.
     */
    post: operations['rollBackRollout'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List alerts, newest first
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listAlerts'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/counts': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Count the alerts that are not cleared, by type
     * @description Keys: admin, operator, viewer.
     */
    get: operations['countAlerts'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/causes': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * One item for all the alerts that probably have one cause, the most severe first
     * @description Those are the alerts of one type in one profile. For the types that a gateway or a head-end causes, they are those in one group.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['listAlertCauses'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/acknowledge': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Mark alerts as seen
     * @description Keys: admin, operator.
     */
    post: operations['acknowledgeAlerts'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/snooze': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Acknowledge alerts until a time, when they are open again
     * @description Keys: admin, operator.
     */
    post: operations['snoozeAlerts'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/note': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Add a note to alerts
     * @description Keys: admin, operator.
     */
    post: operations['noteAlerts'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/clear': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Clear alerts
     * @description An alert opens again if its cause persists. Clearing `reference-step` says that the clock did move, and allows a shift.
     *
     *     Keys: admin, operator.
     */
    post: operations['clearAlerts'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read an alert
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getAlert'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/{id}/acknowledge': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Mark an alert as seen
     * @description Keys: admin, operator.
     */
    post: operations['acknowledgeAlert'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/alerts/{id}/clear': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Clear an alert
     * @description An alert opens again if its cause persists. Clearing `reference-step` says that the clock did move, and allows a shift.
     *
     *     Keys: admin, operator.
     */
    post: operations['clearAlert'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/audit': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Who did what and when, the service's own decisions included; newest first
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listAudit'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tenant': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The key's own tenant
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getOwnTenant'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    /**
     * Set the tenant's time zone, and how long samples, history and audit entries are kept
     * @description Keys: admin.
     */
    patch: operations['changeOwnTenant'];
    trace?: never;
  };
  '/v1/tenant/export': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Everything that the tenant has, as JSON Lines
     * @description Each line is `{"kind", "data"}`, with `data` as the API shows that kind elsewhere. A whole export ends with the kind `end`. Secrets are left out.
     *
     *     Keys: admin.
     */
    get: operations['exportOwnTenant'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/webhooks': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List webhooks
     * @description Keys: admin.
     */
    get: operations['listWebhooks'];
    put?: never;
    /**
     * Have alerts posted to an address as they open and clear
     * @description Keys: admin.
     */
    post: operations['createWebhook'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/webhooks/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read a webhook
     * @description Keys: admin.
     */
    get: operations['getWebhook'];
    put?: never;
    post?: never;
    /**
     * Delete a webhook and its delivery log
     * @description Keys: admin.
     */
    delete: operations['deleteWebhook'];
    options?: never;
    head?: never;
    /**
     * Choose which alerts a webhook gets
     * @description Keys: admin.
     */
    patch: operations['changeWebhook'];
    trace?: never;
  };
  '/v1/webhooks/{id}/deliveries': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A webhook's delivery log, newest first
     * @description Keys: admin.
     */
    get: operations['listDeliveries'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/webhooks/{id}/test': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Send a `webhook.test` event; the delivery log tells how it went
     * @description Keys: admin.
     */
    post: operations['testWebhook'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/webhooks/{id}/deliveries/{deliveryId}/resend': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Send a delivery again, with the same `webhook-id` and body
     * @description Keys: admin.
     */
    post: operations['resendDelivery'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/webhooks/{id}/enable': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Enable a webhook that its receiver has disabled with a 410
     * @description Keys: admin.
     */
    post: operations['enableWebhook'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/webhooks/{id}/rotate-secret': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Make a new signing secret; the old one signs too during an overlap
     * @description Keys: admin.
     */
    post: operations['rotateWebhookSecret'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/integrations': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List integrations
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listIntegrations'];
    put?: never;
    /**
     * Connect a LoRaWAN network server or an MQTT broker
     * @description Keys: admin.
     */
    post: operations['createIntegration'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/integrations/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read an integration's settings and counters
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getIntegration'];
    put?: never;
    post?: never;
    /**
     * Delete an integration with its key and its log; its devices stay
     * @description Keys: admin.
     */
    delete: operations['deleteIntegration'];
    options?: never;
    head?: never;
    /**
     * Change an integration's settings
     * @description Takes any setting of a new integration but `type`. Each takes the place of the stored one as a whole, so `api` and `broker` need their credentials again. Null removes a setting, or gives it its default.
     *
     *     Keys: admin.
     */
    patch: operations['changeIntegration'];
    trace?: never;
  };
  '/v1/integrations/{id}/rotate-key': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Give an integration a new key; the old one stops at once
     * @description Keys: admin.
     */
    post: operations['rotateIntegrationKey'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/integrations/{id}/events': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * An integration's last events, newest first
     * @description The last 100 of each outcome are kept.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['listEvents'];
    put?: never;
    /**
     * Take one event, as the network server's webhook sends it
     * @description A 200 means committed, or understood and of no use. Repeats and events out of order are harmless.
     *
     *     Keys: admin, integration.
     */
    post: operations['postEvent'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/metrics': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Prometheus metrics
     * @description They cover the whole service, whichever API answers. The metrics key is TRIMTAB_METRICS_KEY.
     *
     *     Keys: root, metrics.
     */
    get: operations['getMetrics'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/parts': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The clocks, sensors and chargers that a profile can name
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    get: operations['listParts'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/reports/time-of-use': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Which meters kept time through a period, and what their offsets cost under a tariff
     * @description It goes by the data and the limits as they are now; issue a report to keep one. The period is the 30 days up to the newest sample unless given. With `format=csv` the answer is text/csv, one row a meter.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['timeOfUseReport'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/reports/fleet': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * How the fleet stands now, with and without its trims, and the trend
     * @description `from` and `to` bound the trend, which covers the 90 days up to the newest sample unless they are given.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['fleetReport'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/reports/sync-plan': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Which clocks must be set, and by when
     * @description Lists the devices that are outside `maxOffsetS`, or are expected to be within `days` of data time, soonest first. With `format=csv` the answer is text/csv, and holds the whole list.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['syncPlan'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/history': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A device's offset, untrimmed offset and temperature, thinned for plotting
     * @description The period is the three years up to the newest sample unless given.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['deviceHistory'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/issued-reports': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List issued reports, newest first
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listIssuedReports'];
    put?: never;
    /**
     * Issue a time-of-use report: a worker makes it, and it is then kept unchanged
     * @description Read the report until its `state` is no longer `running`. It cannot be deleted.
     *
     *     Keys: admin.
     */
    post: operations['issueReport'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/issued-reports/{id}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * An issued report's progress and totals
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getIssuedReport'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/issued-reports/{id}/meters': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * An issued report's meters: outside, then unknown, then within, each in order of id
     * @description With `format=csv` the answer is text/csv, and holds the whole list.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['listIssuedMeters'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/issued-reports/{id}/document': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The whole of an issued report as JSON Lines, of which its `sha256` is the checksum
     * @description The first line has the heading and the totals, and each further line a meter. The bytes never change.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['getIssuedDocument'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tariffs/{name}': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Read a saved tariff
     * @description Keys: admin, operator, viewer.
     */
    get: operations['getTariff'];
    /**
     * Save a tariff, or replace it. Issued reports keep their own copy.
     * @description Keys: admin.
     */
    put: operations['putTariff'];
    post?: never;
    /**
     * Delete a saved tariff
     * @description Keys: admin.
     */
    delete: operations['deleteTariff'];
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tariffs': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * List saved tariffs
     * @description Keys: admin, operator, viewer.
     */
    get: operations['listTariffs'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/imports/preview': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Show how a file would be imported
     * @description Stores nothing. What the file leaves open comes as questions, each with the option that settles it.
     *
     *     Keys: admin.
     */
    post: operations['previewImport'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/exports/devices': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The list of devices as CSV, which can be edited and imported again
     * @description Keys: admin, operator, viewer.
     */
    get: operations['exportDevices'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/exports/samples': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Samples as CSV, which imports again unchanged
     * @description Keys: admin, operator, viewer.
     */
    get: operations['exportSamples'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/exports/calibrations': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Devices' curves as CSV, a row for each device and temperature
     * @description Keys: admin, operator, viewer.
     */
    get: operations['exportCalibrations'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/exports/updates': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * The history of updates as CSV
     * @description Keys: admin, operator, viewer.
     */
    get: operations['exportUpdates'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/exports/alerts': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * Alerts as CSV, cleared ones included unless `status` is given
     * @description Keys: admin, operator, viewer.
     */
    get: operations['exportAlerts'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/ntc-fit': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Fit R25, beta and Steinhart-Hart to a thermistor's table
     * @description The body is an R-T table or a log as the vendor or user saved it, or the points as JSON. The fields for `map` and `unit` are `temperature` and `resistance`.
     *
     *     Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['fitNtc'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/clock-fit': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Fit a clock's log, and give its curve and trim
     * @description The body is a file of up to 25000 samples. It may count elapsed time, and needs no device column. Its devices are fitted as one profile, by the same controller as stored ones.
     *
     *     Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['fitClockLog'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/devices/{id}/tables.h': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A device's tables as a C header
     * @description From its waiting update, or else the one in force. It holds no shift, and does not count as a pull.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['getDeviceHeader'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/profiles/{name}/tables.h': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    /**
     * A profile's average tables as a C header
     * @description Method 2: what suits a unit of which nothing is known. A fixed trim is the one for 25 C.
     *
     *     Keys: admin, operator, viewer.
     */
    get: operations['getProfileHeader'];
    put?: never;
    post?: never;
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/an1001-coefficients': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * EC1 and EC2 of Microchip's AN1001, from a sensor's errors at both ends and one point between
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['an1001Coefficients'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/an942-function': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * Any function of a code, given as data, as the 65 end points of Microchip's AN942
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['an942Function'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/an942-table': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A sensor's conversion as the 65 end points of Microchip's AN942, evaluated in integers
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['an942Table'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/beta-fit': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * An NTC's R25 and beta: exact through two points, by least squares through more
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['betaFit'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/polynomial-fit': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The least-squares polynomial through points, such as a linear thermistor needs
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['polynomialFit'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rc-counter': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The counter lengths for measuring an RC oscillator against the crystal
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rcCounter'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rc-table': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * An RC oscillator's trims by temperature, from measurements
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rcTable'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rc-walk': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The next step in walking an RC oscillator's trim
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rcWalk'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-analog-search': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The next step in setting an M41T83's load capacitance
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcAnalogSearch'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-compact': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A half table and three integer formulas for small firmware, each with its largest error
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcCompact'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-range-trim': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The best single trim over a range of temperature
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcRangeTrim'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-regulation': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The writes of an S1C17W18's theoretical regulation, with the remainder carried
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcRegulation'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-sensor-budget': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * What a temperature sensor's error costs a compensated clock
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcSensorBudget'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-table': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The table of trims by temperature for a known crystal
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcTable'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/rtc-trim': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The register values for a wanted correction, or for a measurement
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['rtcTrim'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/sensor-calibrate': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * One unit's sensor constants from one, two or more production-line points
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['sensorCalibrate'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/sensor-convert': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A sensor's raw code as a temperature, or a temperature as its code
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['sensorConvert'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/sensor-table': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A sensor's codes by temperature, with the error of reading the table
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['sensorTable'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/steinhart-hart-fit': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * An NTC's Steinhart-Hart coefficients: exact through three points, by least squares through more
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['steinhartHartFit'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/thermistor-table': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A thermistor's ohms by temperature, with the error of reading the table
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['thermistorTable'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/ts-check': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A TS network's trip temperatures over every corner of its tolerances
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['tsCheck'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/ts-curve': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * A TS pin's voltage against temperature, with its tolerances and the charger's thresholds
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['tsCurve'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/ts-design': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The series and parallel resistors that give a charger's TS pin a wanted window
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['tsDesign'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/two-level-budget': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The root-sum-square error budget of a two-level thermistor circuit
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['twoLevelBudget'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
  '/v1/tools/two-level-reading': {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    get?: never;
    put?: never;
    /**
     * The resistance and temperature from a divider that was read at two levels
     * @description Keys: root, admin, operator, viewer, gateway.
     */
    post: operations['twoLevelReading'];
    delete?: never;
    options?: never;
    head?: never;
    patch?: never;
    trace?: never;
  };
}
export type webhooks = Record<string, never>;
export interface components {
  schemas: {
    /** @description A problem document in the form of RFC 9457 */
    Problem: {
      type: string;
      title: string;
      status: number;
      /** @description The cause, in words that may change */
      detail: string;
      /** @description The input at fault */
      field?: string;
    };
    NewDevices: {
      devices: components['schemas']['NewDevice'][];
    };
    NewDevice: {
      /**
       * @description The tenant's own id: any printable text but `.` and `..`
       * @example M-0001
       */
      id: string;
      /**
       * @description A profile that exists. A new device needs one.
       * @example meter-a
       */
      profile?: string;
      /** @description What people call it, such as its address */
      name?: string | null;
      /** @description They replace the labels that it had */
      labels?: string[] | null;
      /** @description Devices that share a gateway and its time reference */
      group?: string | null;
      factory?: (components['schemas']['Factory'] | components['schemas']['FactoryChange']) | null;
    };
    Factory: {
      /** @description The bare crystal's error at `tempC` */
      errorPpm?: number;
      /** @description The temperature of that measurement */
      tempC?: number;
      /** @description The trim already in force */
      correctionPpm?: number;
      sensor?: components['schemas']['SensorFactory'];
    };
    /** @description One unit's sensor constants, which GET /v1/parts describes under the part's `factory` */
    SensorFactory: {
      [key: string]: number | string;
    };
    /** @description An absent member stays as it is stored, and null removes it */
    FactoryChange: {
      /** @description The bare crystal's error at `tempC` */
      errorPpm?: number | null;
      /** @description The temperature of that measurement */
      tempC?: number | null;
      /** @description The trim already in force */
      correctionPpm?: number | null;
      sensor?: {
        [key: string]: (number | string) | null;
      } | null;
    };
    Acks: {
      acks: components['schemas']['Ack'][];
    };
    Ack: {
      /** @description The update's id */
      update: string;
      /**
       * @description `failed`: nothing was applied, and it is listed again. `rejected` is final.
       * @enum {string}
       */
      status: 'applied' | 'failed' | 'rejected';
      /**
       * Format: date-time
       * @description When it took effect, shift included. A sample with the same `at` came just before.
       */
      at: string;
      /** @description What went wrong; the first 500 characters are kept */
      reason?: string | null;
      /** @description Register values after the write, by name */
      readBack?: {
        [key: string]: number;
      } | null;
    };
    Person: {
      /** @description The audit log's `actor` is `person:` followed by this */
      id: string;
      name: string;
      email: string | null;
    };
    NewTenant: {
      /** @example Northgrid */
      name: string;
    };
    Tenant: {
      id: string;
      name: string;
      /** @description The IANA zone in which the console shows times; null is UTC */
      zone: string | null;
      /** @description Null keeps samples for ever */
      retentionDays: number | null;
      /** @description Null keeps updates, cleared alerts and imports for ever */
      historyRetentionDays: number | null;
      /** @description Null keeps audit entries for ever */
      auditRetentionDays: number | null;
      /** @description Null is the service's default; 0 is no limit */
      requestsPerMinute: number | null;
      /** Format: date-time */
      createdAt: string;
    };
    TenantLimits: {
      /** @description 0 is no limit; null takes the service's default */
      requestsPerMinute?: number | null;
    };
    NewKey: {
      /** @enum {string} */
      role: 'admin' | 'operator' | 'viewer' | 'gateway';
      /** @description Confines a gateway key to this group's devices */
      group?: string;
      /** @description A label for people */
      name?: string;
      /**
       * Format: date-time
       * @description It works for ever unless this is given
       */
      expiresAt?: string;
    };
    Key: {
      id: string;
      /** @enum {string} */
      role: 'admin' | 'operator' | 'viewer' | 'gateway';
      /** @description The group that a gateway key is confined to */
      group: string | null;
      /** @description A label for people */
      name: string | null;
      /** Format: date-time */
      expiresAt: string | null;
      /** Format: date-time */
      createdAt: string;
    };
    IdentityProvider: {
      /** @description What your people type on the sign-in page */
      organisation: string;
      /** @description The provider's issuer address */
      issuer: string;
      clientId: string;
      /** @description The address at which people open the console */
      consoleUrl: string;
      /** @description Unless given: `profile email`, and `groups` if the provider offers that scope */
      scopes?: string;
      /**
       * @description A name, or a path such as `realm_access.roles`
       * @default groups
       */
      groupsClaim: string;
      /** @description The provider's groups that give each role. A person gets the most powerful of theirs. */
      roles: {
        admin?: string[];
        operator?: string[];
        viewer?: string[];
      };
      /**
       * @description How long a session lasts
       * @default 8
       */
      sessionHours: number;
      hasClientSecret: boolean;
      /** @description Register this address at the provider */
      redirectUri: string;
    };
    SignInStart: {
      /** @example northgrid */
      organisation: string;
    };
    SignInAnswer: {
      /** @example northgrid */
      organisation: string;
      /** @description As the first step gave it */
      verifier: string;
      /** @description The whole address to which the provider sent the browser back */
      returnedTo: string;
    };
    Session: {
      id: string;
      person: components['schemas']['Person'];
      /** @enum {string} */
      role: 'admin' | 'operator' | 'viewer';
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      expiresAt: string;
    };
    NewSigningSecret: {
      /** @description Your own random bytes. Without it the service makes them. */
      secret?: string;
    };
    SigningSecret: {
      /** @description Counted from 1 */
      generation: number;
      /** Format: date-time */
      createdAt: string;
      /** Format: date-time */
      retiredAt: string | null;
      /** @description Devices that take signed frames and have their key from it */
      devices: number;
      /** @description Ids that have a key from it, and are not registered or take plain frames */
      waiting: number;
    };
    RejectedRow: {
      /** @description Counted from 0 */
      index: number;
      /** @description The field at fault */
      field: string;
      message: string;
    };
    Retirement: {
      /**
       * @description Retire it although devices have their keys from it
       * @default false
       */
      force?: boolean;
    };
    RtcSettingsInput: {
      /**
       * @description A part number of the chip's family, such as MCP7940N, is also taken
       * @enum {string}
       */
      part:
        | 'none'
        | 'mcp79410'
        | 'm41t83'
        | 'stm32f1'
        | 'pic24f'
        | 'ade71xx'
        | 's1c17w18'
        | 'stm32-smooth'
        | 'pcf8523'
        | 'pcf85063a'
        | 'ds3231'
        | 'msp430'
        | 'custom';
      trim?: components['schemas']['CustomTrimInput'];
      /**
       * @description Whether firmware writes one value or picks it by temperature
       * @default fixed
       * @enum {string}
       */
      mode?: 'fixed' | 'table';
      /**
       * @description Largest one-off move of the clock; 0 forbids it
       * @default 0
       */
      maxShiftMs?: number;
      /**
       * @description Resolution of the clock readings
       * @default 1
       */
      resolutionMs?: number;
      /** @description Every shift is a multiple of this; 1000 for DLMS */
      shiftStepMs?: number;
      /** @description No shift crosses the end of such an interval: its update says when it may be delivered */
      billingIntervalS?: number;
      /** @description When somebody else sets these clocks. If absent, it is worked out from the data */
      sync?:
        | {
            /** @enum {string} */
            when: 'never';
          }
        | {
            /** @enum {string} */
            when: 'after-reading';
            /** @description A reading this far off, either way, is followed by a setting; 0 is after every one */
            overS: number;
            /** @description The setting is a move by whole seconds, which keeps the fraction */
            wholeSeconds?: boolean;
          }
        | {
            /** @enum {string} */
            when: 'daily';
            /** @description All clocks are set at this time, read or not */
            atUtc: string;
          };
      /** @description The clock's seconds are rounded down, so a reading is up to `resolutionMs` low */
      truncates?: boolean;
      /**
       * @description A mains clock counts the grid's cycles, and gets no trim from its offsets
       * @enum {string}
       */
      timeBase?: 'crystal' | 'mains';
      /**
       * @description The firmware's own temperature compensation: our first write replaces it, or it adds to ours
       * @enum {string}
       */
      builtIn?: 'none' | 'replaced' | 'adds';
      /** @description The crystal's data sheet */
      crystal?: {
        /** @description Where the crystal runs fastest */
        turnoverC?: number;
        /** @description Negative for a tuning fork */
        curvaturePpmPerC2?: number;
        /** @description Of the error at turnover */
        tolerancePpm?: number;
      };
      dlms?: components['schemas']['DlmsSettingsInput'];
      /** @description `s1c17w18`: seconds between two corrections; 900 unless given */
      periodS?: number;
      /**
       * @description `pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm
       * @enum {number}
       */
      offsetMode?: 0 | 1;
    };
    /** @description The trim register of the part `custom` */
    CustomTrimInput: {
      /** @description The register's name, as acks and samples give it */
      register: string;
      address: number;
      /** @description How many of the register's lowest bits hold the trim */
      bits: number;
      /**
       * @description In `sign-magnitude`, a value whose top bit is set is negative
       * @enum {string}
       */
      encoding: 'twos-complement' | 'sign-magnitude';
      /** @description What the value +1 does to the rate; positive speeds the clock up */
      ppmPerStep: number;
    };
    DlmsSettingsInput: {
      /**
       * @description A meter at UTC+1 sends -60 under `utc-minus-local`, +60 under `local-minus-utc`
       * @default utc-minus-local
       * @enum {string}
       */
      deviation?: 'utc-minus-local' | 'local-minus-utc' | 'ignore';
      /** @description Of the local time, where the deviation is unspecified or ignored */
      zone?: string;
      /**
       * @description The meters never take up the zone's summer time
       * @default false
       */
      standardTimeAllYear?: boolean;
    };
    SensorSettingsInput:
      | {
          /** @enum {string} */
          part: 'ntc';
          /** @description Ohms at 25 C; goes with `beta` */
          r25?: number;
          /** @description Kelvins; goes with `r25` */
          beta?: number;
          steinhartHart?: components['schemas']['SteinhartHartInput'];
          /** @description R-T rows, in any order */
          table?: components['schemas']['ThermistorPointInput'][];
          /**
           * @description `divider` has the thermistor to ground, `divider-top` has it to the reference
           * @default divider
           * @enum {string}
           */
          circuit?: 'divider' | 'divider-top' | 'current-source' | 'two-level';
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits?: number;
          /** @description The divider's other resistor; by default the thermistor's R25 */
          refOhms?: number;
          /**
           * @description The current source
           * @default 10
           */
          biasMicroamps?: number;
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref?: number;
          /**
           * @description Of an amplifier before the ADC
           * @default 1
           */
          gain?: number;
          /** @description The code of the whole reference; by default 2^bits, and 2^(bits - 1) - 1 for `two-level` */
          fullScaleCode?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'tmp6';
          /**
           * @description What the polynomial takes
           * @default volts
           * @enum {string}
           */
          input?: 'volts' | 'ohms';
          /**
           * @description `divider` has the thermistor to ground, `divider-top` has it to the reference
           * @default divider
           * @enum {string}
           */
          circuit?: 'divider' | 'divider-top' | 'current-source' | 'two-level';
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits?: number;
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref?: number;
          /**
           * @description The divider's other resistor
           * @default 10000
           */
          refOhms?: number;
          /**
           * @description The current source
           * @default 200
           */
          biasMicroamps?: number;
          /** @description A0 first; by default the note's */
          coefficients?: number[];
          /** @description R-T rows to fit instead */
          table?: components['schemas']['ThermistorPointInput'][];
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'pic16-indicator';
          /**
           * @description The supply, which is the ADC's reference
           * @default 5
           */
          vdd?: number;
          /**
           * @description If so, a sample's `vdd` is ignored
           * @default false
           */
          regulated?: boolean;
          /**
           * @description Four junctions or two
           * @default high
           * @enum {string}
           */
          range?: 'high' | 'low';
          /**
           * @default 10
           * @enum {number}
           */
          bits?: 8 | 10 | 12;
          /**
           * @description One junction's volts at -40 C
           * @default 0.659
           */
          alpha?: number;
          /**
           * @description Volts that it falls a degree
           * @default 0.00132
           */
          beta?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'pic18-k42';
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits?: number;
          /**
           * @description Mv, the sensitivity in the range that is used
           * @default -3.684
           */
          mvPerC?: number;
          /** @description For units registered without their own */
          dia?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'samr21';
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'mcp9700';
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref?: number;
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits?: number;
          /**
           * @description Second-order error, C per C squared
           * @default -0.000244
           */
          ec2?: number;
          /**
           * @description First-order error, C per C
           * @default 0
           */
          ec1?: number;
          /**
           * @description The error at the cold end
           * @default 2
           */
          errorColdC?: number;
          /** @description The cold end that these three were derived for; by default -40 */
          coldC?: number;
          /** @description The hot end that they were derived for; by default 125 */
          hotC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'mcp9701';
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref?: number;
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits?: number;
          /**
           * @description Second-order error, C per C squared
           * @default -0.0002
           */
          ec2?: number;
          /**
           * @description First-order error, C per C
           * @default 0.001
           */
          ec1?: number;
          /**
           * @description The error at the cold end
           * @default 1.5
           */
          errorColdC?: number;
          /** @description The cold end that these three were derived for; by default -15 */
          coldC?: number;
          /** @description The hot end that they were derived for; by default 125 */
          hotC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'mcp9800';
          /**
           * @description The resolution that is set
           * @default 12
           */
          bits?: number;
          /**
           * @description Second-order error, C per C squared
           * @default 0.00015
           */
          ec2?: number;
          /**
           * @description First-order error, C per C
           * @default 0.007
           */
          ec1?: number;
          /**
           * @description The error at the cold end
           * @default -1.5
           */
          errorColdC?: number;
          /** @description The cold end that these three were derived for; by default -55 */
          coldC?: number;
          /** @description The hot end that they were derived for; by default 125 */
          hotC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 's1c17w18';
          /**
           * @description The ADC's reference
           * @default 2
           */
          vref?: number;
          /** @description Codes a degree, times 65536 */
          m?: number;
          /** @description The code at `tRefC` */
          adcRef?: number;
          tRefC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'rx63n';
          /**
           * @description VREFH0
           * @default 3.3
           */
          vref?: number;
          /**
           * @description For units registered without constants
           * @default 1.26
           */
          voltsAt25C?: number;
          /**
           * @description For units registered without two points
           * @default 4.1
           */
          mvPerC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'ade71xx';
          /**
           * @description Degrees a count of TEMPADC
           * @default 0.78
           */
          cPerCount?: number;
          /**
           * @description TEMPADC at 25 C
           * @default 139
           */
          adc25?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        };
    /** @description 1/T = a + b ln R + c (ln R)^3, in kelvins and ohms */
    SteinhartHartInput: {
      a: number;
      b: number;
      c: number;
    };
    ThermistorPointInput: {
      tempC: number;
      ohms: number;
    };
    ChargerSettingsInput: {
      /** @enum {string} */
      part: 'bq25170' | 'bq25188' | 'bq25190' | 'custom';
      ntc: components['schemas']['BatteryNtcInput'];
      /**
       * @description Rs, in series with the thermistor
       * @default 0
       */
      seriesOhms?: number;
      /** @description Rp, from the pin to ground; leave out where none is fitted */
      parallelOhms?: number | null;
      /**
       * @description Of Rs and Rp
       * @default 1
       */
      resistorTolerancePct?: number;
      window: components['schemas']['CellWindowInput'];
      /** @description In place of the part's own */
      biasMicroamps?: {
        min: number;
        typ: number;
        max: number;
      };
      /** @description Beside or in place of the part's own */
      thresholdVolts?: {
        cold?: components['schemas']['ThresholdVoltsInput'];
        coldExit?: components['schemas']['ThresholdVoltsInput'];
        cool?: components['schemas']['ThresholdVoltsInput'];
        coolExit?: components['schemas']['ThresholdVoltsInput'];
        warm?: components['schemas']['ThresholdVoltsInput'];
        warmExit?: components['schemas']['ThresholdVoltsInput'];
        hot?: components['schemas']['ThresholdVoltsInput'];
        hotExit?: components['schemas']['ThresholdVoltsInput'];
      };
      /** @description What firmware writes by itself; default: the reset value */
      setting?: components['schemas']['ChargerSettingInput'];
      /**
       * @description The most by which telemetry can be wrong. Too small a figure narrows the worst case unsafely
       * @default {}
       */
      accuracy?: {
        /**
         * @description The device's temperature against the cell's
         * @default 3
         */
        tempC?: number;
        /**
         * @description `refTempC` against the cell's temperature
         * @default 0.5
         */
        refTempC?: number;
        /**
         * @description Gain error of `tsVolts`
         * @default 1
         */
        tsVoltsPct?: number;
        /**
         * @description Offset, noise and rounding of `tsVolts`
         * @default 0.002
         */
        tsVolts?: number;
      };
    };
    BatteryNtcInput: {
      /** @description Ohms at 25 C; goes with `beta` */
      r25?: number;
      /** @description Kelvins; goes with `r25` */
      beta?: number;
      steinhartHart?: components['schemas']['SteinhartHartInput'];
      /** @description R-T rows, with the vendor's limits if known */
      table?: {
        tempC: number;
        ohms: number;
        minOhms?: number;
        maxOhms?: number;
      }[];
      /** @default 1 */
      r25TolerancePct?: number;
      /** @default 1 */
      betaTolerancePct?: number;
    };
    /** @description The temperatures between which the cell may be charged */
    CellWindowInput: {
      minC: number;
      maxC: number;
    };
    ThresholdVoltsInput: {
      min: number;
      typ: number;
      max: number;
    };
    /** @description A programmable charger's limits, by the data sheet's names */
    ChargerSettingInput: {
      coldC: number;
      hotC: number;
    };
    PolicyInput: {
      /**
       * @description Largest rate error that is fine
       * @default 0.5
       */
      maxErrorSPerDay?: number;
      /**
       * @description Largest clock offset that is fine
       * @default 10
       */
      maxOffsetS?: number;
      /**
       * @description Share of devices that get the first updates. 100 serves all at once; 0 also never stops the rollout
       * @default 5
       */
      canaryPct?: number;
      /**
       * @description An update that was pulled and not acked times out after this much data time
       * @default 14
       */
      timeoutDays?: number;
      /**
       * @description Least data time between two updates
       * @default 1
       */
      minUpdateIntervalDays?: number;
      /**
       * @description Failed deliveries before an update is given up
       * @default 5
       */
      maxAttempts?: number;
      /**
       * @description A rollout stops when this share of its devices fails, times out or proves ineffective, unless `canaryPct` is 0
       * @default 20
       */
      stopFailurePct?: number;
      /**
       * @description Every update waits for an admin
       * @default false
       */
      requireApproval?: boolean;
      /**
       * @description Wall-clock days with nothing heard before `device-silent` opens
       * @default 14
       */
      silentDays?: number;
    };
    Profile: {
      name: string;
      rtc: components['schemas']['RtcSettings'];
      sensor?: components['schemas']['SensorSettings'];
      charger?: components['schemas']['ChargerSettings'];
      /** @description The binary form of updates. Plain frames, the default, have a checksum. Signed frames need a key in each device. */
      frames?:
        | {
            /** @enum {string} */
            format: 'plain';
          }
        | {
            /** @enum {string} */
            format: 'signed';
            /**
             * @description The longest frame that the link carries
             * @default 51
             */
            maxBytes: number;
          };
      policy: components['schemas']['Policy'];
      /** @description What is wrong with settings that were accepted all the same, and what would mend it */
      warnings: string[];
    };
    RtcSettings: {
      /**
       * @description A part number of the chip's family, such as MCP7940N, is also taken
       * @enum {string}
       */
      part:
        | 'none'
        | 'mcp79410'
        | 'm41t83'
        | 'stm32f1'
        | 'pic24f'
        | 'ade71xx'
        | 's1c17w18'
        | 'stm32-smooth'
        | 'pcf8523'
        | 'pcf85063a'
        | 'ds3231'
        | 'msp430'
        | 'custom';
      trim?: components['schemas']['CustomTrim'];
      /**
       * @description Whether firmware writes one value or picks it by temperature
       * @default fixed
       * @enum {string}
       */
      mode: 'fixed' | 'table';
      /**
       * @description Largest one-off move of the clock; 0 forbids it
       * @default 0
       */
      maxShiftMs: number;
      /**
       * @description Resolution of the clock readings
       * @default 1
       */
      resolutionMs: number;
      /** @description Every shift is a multiple of this; 1000 for DLMS */
      shiftStepMs?: number;
      /** @description No shift crosses the end of such an interval: its update says when it may be delivered */
      billingIntervalS?: number;
      /** @description When somebody else sets these clocks. If absent, it is worked out from the data */
      sync?:
        | {
            /** @enum {string} */
            when: 'never';
          }
        | {
            /** @enum {string} */
            when: 'after-reading';
            /** @description A reading this far off, either way, is followed by a setting; 0 is after every one */
            overS: number;
            /** @description The setting is a move by whole seconds, which keeps the fraction */
            wholeSeconds?: boolean;
          }
        | {
            /** @enum {string} */
            when: 'daily';
            /** @description All clocks are set at this time, read or not */
            atUtc: string;
          };
      /** @description The clock's seconds are rounded down, so a reading is up to `resolutionMs` low */
      truncates?: boolean;
      /**
       * @description A mains clock counts the grid's cycles, and gets no trim from its offsets
       * @enum {string}
       */
      timeBase?: 'crystal' | 'mains';
      /**
       * @description The firmware's own temperature compensation: our first write replaces it, or it adds to ours
       * @enum {string}
       */
      builtIn?: 'none' | 'replaced' | 'adds';
      /** @description The crystal's data sheet */
      crystal?: {
        /** @description Where the crystal runs fastest */
        turnoverC?: number;
        /** @description Negative for a tuning fork */
        curvaturePpmPerC2?: number;
        /** @description Of the error at turnover */
        tolerancePpm?: number;
      };
      dlms?: components['schemas']['DlmsSettings'];
      /** @description `s1c17w18`: seconds between two corrections; 900 unless given */
      periodS?: number;
      /**
       * @description `pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm
       * @enum {number}
       */
      offsetMode?: 0 | 1;
    };
    /** @description The trim register of the part `custom` */
    CustomTrim: {
      /** @description The register's name, as acks and samples give it */
      register: string;
      address: number;
      /** @description How many of the register's lowest bits hold the trim */
      bits: number;
      /**
       * @description In `sign-magnitude`, a value whose top bit is set is negative
       * @enum {string}
       */
      encoding: 'twos-complement' | 'sign-magnitude';
      /** @description What the value +1 does to the rate; positive speeds the clock up */
      ppmPerStep: number;
    };
    DlmsSettings: {
      /**
       * @description A meter at UTC+1 sends -60 under `utc-minus-local`, +60 under `local-minus-utc`
       * @default utc-minus-local
       * @enum {string}
       */
      deviation: 'utc-minus-local' | 'local-minus-utc' | 'ignore';
      /** @description Of the local time, where the deviation is unspecified or ignored */
      zone?: string;
      /**
       * @description The meters never take up the zone's summer time
       * @default false
       */
      standardTimeAllYear: boolean;
    };
    SensorSettings:
      | {
          /** @enum {string} */
          part: 'ntc';
          /** @description Ohms at 25 C; goes with `beta` */
          r25?: number;
          /** @description Kelvins; goes with `r25` */
          beta?: number;
          steinhartHart?: components['schemas']['SteinhartHart'];
          /** @description R-T rows, in any order */
          table?: components['schemas']['ThermistorPoint'][];
          /**
           * @description `divider` has the thermistor to ground, `divider-top` has it to the reference
           * @default divider
           * @enum {string}
           */
          circuit: 'divider' | 'divider-top' | 'current-source' | 'two-level';
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits: number;
          /** @description The divider's other resistor; by default the thermistor's R25 */
          refOhms?: number;
          /**
           * @description The current source
           * @default 10
           */
          biasMicroamps: number;
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref: number;
          /**
           * @description Of an amplifier before the ADC
           * @default 1
           */
          gain: number;
          /** @description The code of the whole reference; by default 2^bits, and 2^(bits - 1) - 1 for `two-level` */
          fullScaleCode?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'tmp6';
          /**
           * @description What the polynomial takes
           * @default volts
           * @enum {string}
           */
          input: 'volts' | 'ohms';
          /**
           * @description `divider` has the thermistor to ground, `divider-top` has it to the reference
           * @default divider
           * @enum {string}
           */
          circuit: 'divider' | 'divider-top' | 'current-source' | 'two-level';
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits: number;
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref: number;
          /**
           * @description The divider's other resistor
           * @default 10000
           */
          refOhms: number;
          /**
           * @description The current source
           * @default 200
           */
          biasMicroamps: number;
          /** @description A0 first; by default the note's */
          coefficients?: number[];
          /** @description R-T rows to fit instead */
          table?: components['schemas']['ThermistorPoint'][];
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'pic16-indicator';
          /**
           * @description The supply, which is the ADC's reference
           * @default 5
           */
          vdd: number;
          /**
           * @description If so, a sample's `vdd` is ignored
           * @default false
           */
          regulated: boolean;
          /**
           * @description Four junctions or two
           * @default high
           * @enum {string}
           */
          range: 'high' | 'low';
          /**
           * @default 10
           * @enum {number}
           */
          bits: 8 | 10 | 12;
          /**
           * @description One junction's volts at -40 C
           * @default 0.659
           */
          alpha: number;
          /**
           * @description Volts that it falls a degree
           * @default 0.00132
           */
          beta: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'pic18-k42';
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits: number;
          /**
           * @description Mv, the sensitivity in the range that is used
           * @default -3.684
           */
          mvPerC: number;
          /** @description For units registered without their own */
          dia?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'samr21';
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'mcp9700';
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref: number;
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits: number;
          /**
           * @description Second-order error, C per C squared
           * @default -0.000244
           */
          ec2: number;
          /**
           * @description First-order error, C per C
           * @default 0
           */
          ec1: number;
          /**
           * @description The error at the cold end
           * @default 2
           */
          errorColdC: number;
          /** @description The cold end that these three were derived for; by default -40 */
          coldC?: number;
          /** @description The hot end that they were derived for; by default 125 */
          hotC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'mcp9701';
          /**
           * @description The ADC's reference
           * @default 3.3
           */
          vref: number;
          /**
           * @description The ADC's resolution
           * @default 12
           */
          bits: number;
          /**
           * @description Second-order error, C per C squared
           * @default -0.0002
           */
          ec2: number;
          /**
           * @description First-order error, C per C
           * @default 0.001
           */
          ec1: number;
          /**
           * @description The error at the cold end
           * @default 1.5
           */
          errorColdC: number;
          /** @description The cold end that these three were derived for; by default -15 */
          coldC?: number;
          /** @description The hot end that they were derived for; by default 125 */
          hotC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'mcp9800';
          /**
           * @description The resolution that is set
           * @default 12
           */
          bits: number;
          /**
           * @description Second-order error, C per C squared
           * @default 0.00015
           */
          ec2: number;
          /**
           * @description First-order error, C per C
           * @default 0.007
           */
          ec1: number;
          /**
           * @description The error at the cold end
           * @default -1.5
           */
          errorColdC: number;
          /** @description The cold end that these three were derived for; by default -55 */
          coldC?: number;
          /** @description The hot end that they were derived for; by default 125 */
          hotC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 's1c17w18';
          /**
           * @description The ADC's reference
           * @default 2
           */
          vref: number;
          /** @description Codes a degree, times 65536 */
          m?: number;
          /** @description The code at `tRefC` */
          adcRef?: number;
          tRefC?: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'rx63n';
          /**
           * @description VREFH0
           * @default 3.3
           */
          vref: number;
          /**
           * @description For units registered without constants
           * @default 1.26
           */
          voltsAt25C: number;
          /**
           * @description For units registered without two points
           * @default 4.1
           */
          mvPerC: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        }
      | {
          /** @enum {string} */
          part: 'ade71xx';
          /**
           * @description Degrees a count of TEMPADC
           * @default 0.78
           */
          cPerCount: number;
          /**
           * @description TEMPADC at 25 C
           * @default 139
           */
          adc25: number;
          /**
           * @description What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points
           * @enum {string}
           */
          form?: 'equation' | 'table' | 'an942';
        };
    /** @description 1/T = a + b ln R + c (ln R)^3, in kelvins and ohms */
    SteinhartHart: {
      a: number;
      b: number;
      c: number;
    };
    ThermistorPoint: {
      tempC: number;
      ohms: number;
    };
    ChargerSettings: {
      /** @enum {string} */
      part: 'bq25170' | 'bq25188' | 'bq25190' | 'custom';
      ntc: components['schemas']['BatteryNtc'];
      /**
       * @description Rs, in series with the thermistor
       * @default 0
       */
      seriesOhms: number;
      /** @description Rp, from the pin to ground; leave out where none is fitted */
      parallelOhms?: number | null;
      /**
       * @description Of Rs and Rp
       * @default 1
       */
      resistorTolerancePct: number;
      window: components['schemas']['CellWindow'];
      /** @description In place of the part's own */
      biasMicroamps?: {
        min: number;
        typ: number;
        max: number;
      };
      /** @description Beside or in place of the part's own */
      thresholdVolts?: {
        cold?: components['schemas']['ThresholdVolts'];
        coldExit?: components['schemas']['ThresholdVolts'];
        cool?: components['schemas']['ThresholdVolts'];
        coolExit?: components['schemas']['ThresholdVolts'];
        warm?: components['schemas']['ThresholdVolts'];
        warmExit?: components['schemas']['ThresholdVolts'];
        hot?: components['schemas']['ThresholdVolts'];
        hotExit?: components['schemas']['ThresholdVolts'];
      };
      /** @description What firmware writes by itself; default: the reset value */
      setting?: components['schemas']['ChargerSetting'];
      /** @description The most by which telemetry can be wrong. Too small a figure narrows the worst case unsafely */
      accuracy: {
        /**
         * @description The device's temperature against the cell's
         * @default 3
         */
        tempC: number;
        /**
         * @description `refTempC` against the cell's temperature
         * @default 0.5
         */
        refTempC: number;
        /**
         * @description Gain error of `tsVolts`
         * @default 1
         */
        tsVoltsPct: number;
        /**
         * @description Offset, noise and rounding of `tsVolts`
         * @default 0.002
         */
        tsVolts: number;
      };
    };
    BatteryNtc: {
      /** @description Ohms at 25 C; goes with `beta` */
      r25?: number;
      /** @description Kelvins; goes with `r25` */
      beta?: number;
      steinhartHart?: components['schemas']['SteinhartHart'];
      /** @description R-T rows, with the vendor's limits if known */
      table?: {
        tempC: number;
        ohms: number;
        minOhms?: number;
        maxOhms?: number;
      }[];
      /** @default 1 */
      r25TolerancePct: number;
      /** @default 1 */
      betaTolerancePct: number;
    };
    /** @description The temperatures between which the cell may be charged */
    CellWindow: {
      minC: number;
      maxC: number;
    };
    ThresholdVolts: {
      min: number;
      typ: number;
      max: number;
    };
    /** @description A programmable charger's limits, by the data sheet's names */
    ChargerSetting: {
      coldC: number;
      hotC: number;
    };
    Policy: {
      /**
       * @description Largest rate error that is fine
       * @default 0.5
       */
      maxErrorSPerDay: number;
      /**
       * @description Largest clock offset that is fine
       * @default 10
       */
      maxOffsetS: number;
      /**
       * @description Share of devices that get the first updates. 100 serves all at once; 0 also never stops the rollout
       * @default 5
       */
      canaryPct: number;
      /**
       * @description An update that was pulled and not acked times out after this much data time
       * @default 14
       */
      timeoutDays: number;
      /**
       * @description Least data time between two updates
       * @default 1
       */
      minUpdateIntervalDays: number;
      /**
       * @description Failed deliveries before an update is given up
       * @default 5
       */
      maxAttempts: number;
      /**
       * @description A rollout stops when this share of its devices fails, times out or proves ineffective, unless `canaryPct` is 0
       * @default 20
       */
      stopFailurePct: number;
      /**
       * @description Every update waits for an admin
       * @default false
       */
      requireApproval: boolean;
      /**
       * @description Wall-clock days with nothing heard before `device-silent` opens
       * @default 14
       */
      silentDays: number;
    };
    ProfileChange: {
      /** @description In the profile */
      devices: number;
      /** @description Every device is fitted again from its first sample, and a new rollout begins */
      newHardware: boolean;
      /** @description Open updates that are withdrawn */
      withdrawn: number;
      /** @description Updates that stop waiting for approval */
      approved: number;
      /** @description The most devices that get an update for the new hardware before any is verified */
      firstWave: number;
      /** @description The rollout is halted now, and the new one would run */
      resumes: boolean;
    };
    ProfileCalibration: {
      /** @description Devices in the profile */
      devices: number;
      /** @description Devices that the curve was learned from */
      learnedFrom: number;
      rtc: {
        /** @description The fleet's mean crystal; sigma is its spread */
        curve: {
          tempC: number;
          errorPpm: number;
          sigmaPpm: number;
        }[];
        /** @description What it started from */
        dataSheet: {
          tempC: number;
          errorPpm: number;
          sigmaPpm: number;
        }[];
      };
      /** @description The average unit's */
      sensor?: components['schemas']['SensorCalibration'];
    };
    SensorCalibration: {
      /** @enum {string} */
      method: 'fleet-curve' | 'fleet-offset' | 'device-curve';
      /** @description The supply for which the codes hold, where that matters */
      vdd?: number;
      curve: {
        /** @description True temperature */
        tempC: number;
        /** @description The code that it gives, held to the ADC's range */
        adc: number;
        sigmaC: number;
        /** @description What the factory constants read there, minus the truth */
        factoryErrorC: number;
      }[];
    };
    /** @description How a file would be read */
    FilePreview: {
      /** @enum {string} */
      format: 'csv' | 'jsonl' | 'json' | 'xlsx';
      encoding?: string;
      /** @enum {string} */
      delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
      /** @description The one that is read */
      sheet?: string;
      /** @description All that are not hidden */
      sheets?: string[];
      /** @description From 1; null if no line holds headings */
      headerLine: number | null;
      columns: {
        /** @description From 1 */
        number: number;
        heading: string;
        /** @description Null if it is not read */
        field: string | null;
        /** @description That its numbers are read in */
        unit: string | null;
        /** @description Its first cells */
        examples: string[];
      }[];
      /** @description The fields whose times count from `start` */
      elapsed?: string[];
      /** @description What a column may be mapped to */
      fields: {
        name: string;
        required: boolean;
        units: string[];
      }[];
      /** @description What must be settled before the file can be read */
      questions: {
        /** @description The query parameter that settles it */
        option: string;
        message: string;
        /** @description Values for the option; none where it is free text */
        choices: string[];
      }[];
      /** @description What was assumed */
      notes: string[];
      /** @description The first rows, as they are read */
      rows: {
        line: number;
        values: {
          [key: string]: unknown;
        };
      }[];
    };
    Device: {
      id: string;
      /** @description What people call it */
      name: string | null;
      labels: string[];
      profile: string;
      group: string | null;
      factory: components['schemas']['Factory'];
      /** @description When other hardware took this id, oldest first */
      replacements: {
        /** Format: date-time */
        at: string;
        factoryBefore: components['schemas']['Factory'];
      }[];
      /**
       * Format: date-time
       * @description Of the samples that the fits use
       */
      newestSampleAt: string | null;
      /**
       * Format: date-time
       * @description Wall time of the last sample or ack, or else of registration
       */
      heardAt: string;
      /**
       * @description Against the policy's `maxOffsetS` and `maxErrorSPerDay`
       * @enum {string}
       */
      standing: 'within' | 'outside' | 'unknown';
      /**
       * @description Why it gets no new updates until an admin releases it
       * @enum {string|null}
       */
      hold: 'pinned' | 'rolled-back' | 'ineffective' | 'undeliverable' | null;
      /** @description Types of its alerts that are not cleared */
      alerts: string[];
      /** @description Estimates at `clockAt`; each is absent until the data tells it */
      clock: {
        /** @enum {string} */
        method: 'fleet-curve' | 'fleet-offset' | 'device-curve';
        /** @description The clock less true time */
        offsetMs?: number;
        /** @description What it gains under the trim in force, at recent temperatures */
        rateSPerDay?: number;
        /** @description One standard deviation of that */
        rateSigmaSPerDay?: number;
        /** @description The offset that it would have had with no update */
        untrimmedOffsetMs?: number;
        /** @description What the bare crystal would gain */
        untrimmedRateSPerDay?: number;
      } | null;
      /**
       * Format: date-time
       * @description The time that `clock` and `standing` are for: `newestSampleAt`, or less than a day earlier if only temperatures have come since
       */
      clockAt: string | null;
    };
    DeviceDetail: {
      id: string;
      /** @description What people call it */
      name: string | null;
      labels: string[];
      profile: string;
      group: string | null;
      factory: components['schemas']['Factory'];
      /** @description When other hardware took this id, oldest first */
      replacements: {
        /** Format: date-time */
        at: string;
        factoryBefore: components['schemas']['Factory'];
      }[];
      /**
       * Format: date-time
       * @description Of the samples that the fits use
       */
      newestSampleAt: string | null;
      /**
       * Format: date-time
       * @description Wall time of the last sample or ack, or else of registration
       */
      heardAt: string;
      /**
       * @description Against the policy's `maxOffsetS` and `maxErrorSPerDay`
       * @enum {string}
       */
      standing: 'within' | 'outside' | 'unknown';
      /**
       * @description Why it gets no new updates until an admin releases it
       * @enum {string|null}
       */
      hold: 'pinned' | 'rolled-back' | 'ineffective' | 'undeliverable' | null;
      /** @description Types of its alerts that are not cleared */
      alerts: string[];
      /** @description Estimates at `clockAt`; each is absent until the data tells it */
      clock: {
        /** @enum {string} */
        method: 'fleet-curve' | 'fleet-offset' | 'device-curve';
        /** @description The clock less true time */
        offsetMs?: number;
        /** @description What it gains under the trim in force, at recent temperatures */
        rateSPerDay?: number;
        /** @description One standard deviation of that */
        rateSigmaSPerDay?: number;
        /** @description The offset that it would have had with no update */
        untrimmedOffsetMs?: number;
        /** @description What the bare crystal would gain */
        untrimmedRateSPerDay?: number;
      } | null;
      /**
       * Format: date-time
       * @description The time that `clock` and `standing` are for: `newestSampleAt`, or less than a day earlier if only temperatures have come since
       */
      clockAt: string | null;
      /** @description Due or awaiting approval. Reading it here does not pull it. */
      dueUpdate: components['schemas']['UpdateRecord'] | null;
      /** @description The last update known to have taken effect */
      inForce: components['schemas']['UpdateRecord'] | null;
      /** @description A safe setting that widens the charging window */
      chargerAwaitingApproval: components['schemas']['ChargerSection'] | null;
      /** @description What sets the clock, and what was found in it, in plain sentences */
      management: string;
      /** @description The trim in force, decoded from its registers, by the firmware's temperature. Until an update writes one, the trim as it was found. */
      correction: {
        tempC: number;
        correctionPpm: number;
      }[];
      /** @description The same for `dueUpdate`, if that writes a trim */
      dueCorrection:
        | {
            tempC: number;
            correctionPpm: number;
          }[]
        | null;
    };
    UpdateRecord: {
      /** @description What an ack names it by */
      id: string;
      device: string;
      /** @description A device applies a version at most once, and ignores lower ones */
      version: number;
      rtc: components['schemas']['RtcSection'];
      sensor?: components['schemas']['SensorSection'];
      charger?: components['schemas']['ChargerSection'];
      /** @description A one-off move of the clock, forward if positive; absent for none */
      shiftMs?: number;
      shiftWindow?: components['schemas']['ShiftWindow'];
      /**
       * @description `plan` follows from a calibration; `restore` goes back to an earlier state
       * @enum {string}
       */
      kind: 'plan' | 'restore';
      /** @enum {string} */
      state:
        | 'awaiting-approval'
        | 'due'
        | 'replaced'
        | 'withdrawn'
        | 'timed-out'
        | 'failed'
        | 'applied'
        | 'mismatched'
        | 'rejected';
      /** @description Why it was sent */
      reason: string;
      /** @description Pulled and not answered, so it may take effect at any time */
      inDoubt: boolean;
      /**
       * Format: date-time
       * @description Wall time
       */
      createdAt: string;
      /**
       * Format: date-time
       * @description The device's data time when it was made
       */
      plannedAt: string | null;
      /**
       * Format: date-time
       * @description When it took effect; without an ack, the latest that it can have
       */
      appliedAt: string | null;
      /** @description How often it was acked as `failed` */
      failedAttempts: number;
      /** @description The ack's `reason`, or how the read-back differed */
      failure: string | null;
      /**
       * @description Null while the data cannot tell
       * @enum {string|null}
       */
      verdict: 'verified' | 'ineffective' | null;
      /** @description What was measured */
      verdictReason: string | null;
    };
    RtcSection: {
      part: string;
      /** @enum {string} */
      mode: 'fixed' | 'table';
      /** @description To be made in this order, and before a table's entry */
      writes: components['schemas']['RegisterWrite'][];
      /** @description Fixed mode: what the writes achieve */
      correctionPpm?: number;
      table?: components['schemas']['TrimTable'];
      /** @description `s1c17w18`: firmware writes the register once in each such period */
      periodS?: number;
      /** @description `m41t83`: least time between two writes of the register */
      minRewriteS?: number;
      trim?: components['schemas']['CustomTrim'];
    };
    /** @description new = (old & ~mask) | value */
    RegisterWrite: {
      /** @description Its name, which is also its key in an ack's `readBack` */
      register: string;
      address: number;
      /** @description The bits to change */
      mask: number;
      /** @description Unsigned, with its bits in place */
      value: number;
    };
    /** @description Firmware takes the entry nearest its temperature */
    TrimTable: {
      /** @description Its name, which is also its key in an ack's `readBack` */
      register: string;
      address: number;
      /** @description The bits to change */
      mask: number;
      /** @description The temperature of the first entry */
      startC: number;
      /** @description From one entry to the next */
      stepC: number;
      /** @description Each like a write's `value`. The end entries hold beyond the ends */
      values: number[];
      /**
       * @description Set when the values are crystal errors, not register values
       * @enum {string}
       */
      unit?: 'mHz';
    };
    /** @description All that firmware needs to turn a raw code into a temperature */
    SensorSection: {
      part: string;
      /**
       * @description As the profile's `sensor.form`, unless the device keeps constants from before that changed
       * @enum {string}
       */
      form: 'equation' | 'table' | 'an942';
      /** @description For `equation`, those of the part's formula in GET /v1/parts. For `table`: `startC`, `stepC` and `codes`. For `an942`: `bits`, `zeroC`, `countsPerC` and `endPoints` */
      constants: {
        [key: string]: number | number[];
      };
    };
    ChargerSection: {
      part: string;
      /** @description Empty for a charger that is only watched */
      writes: components['schemas']['RegisterWrite'][];
    };
    /** @description When to deliver the update, by the meter's clock, so that its shift stays within one interval */
    ShiftWindow: {
      /** @description The billing interval. Intervals count from midnight on the meter's own clock */
      intervalS: number;
      /** @description The first second of an interval at which the shift may be applied */
      fromS: number;
      /** @description The shift must be applied before this second of the interval */
      toS: number;
    };
    Calibration: {
      rtc: components['schemas']['ClockCalibration'];
      sensor?: components['schemas']['SensorCalibration'];
      charger?: components['schemas']['ChargerCalibration'];
    };
    ClockCalibration: {
      /**
       * @description Methods 2, 3 and 1
       * @enum {string}
       */
      method: 'fleet-curve' | 'fleet-offset' | 'device-curve';
      /** @description -40 to 85 C in steps of 5, at the latest sample's time */
      curve: components['schemas']['CrystalPoint'][];
      parameters: {
        /** @description By the device's own sensor; absent for a flat curve */
        turnoverC?: components['schemas']['Measured'];
        /** @description The error at the turnover */
        peakPpm?: components['schemas']['Measured'];
        /** @description At 25 C; negative for a tuning fork */
        curvaturePpmPerC2: components['schemas']['Measured'];
        /** @description Expected over the coming year */
        ageingPpmPerYear: components['schemas']['Measured'];
      };
      /** @description Beyond these the curve is extrapolated */
      temperaturesSeen?: {
        minC: number;
        maxC: number;
      };
      offsets: {
        /** @description Those within six hours of each other count as one */
        readings: number;
        /** @description Readings that were left out of the fit */
        strays: number;
        /** @description One reading's standard deviation */
        noiseMs: number;
      };
      /** @description The latest moves of the clock that nobody announced */
      steps: {
        /**
         * Format: date-time
         * @description The last believed reading before it
         */
        from: string;
        /**
         * Format: date-time
         * @description The first reading that showed it
         */
        to: string;
        /** @description Positive is forward */
        stepMs: number;
      }[];
      /** @description The offset from the latest sample on, if no further update is applied. It stops there for a clock that others set */
      forecast: {
        /** Format: date-time */
        at: string;
        /** @description Positive is ahead */
        offsetMs: number;
        /** @description One standard deviation of that */
        sigmaMs: number;
      }[];
    };
    CrystalPoint: {
      tempC: number;
      /** @description The bare crystal's error; positive runs fast */
      errorPpm: number;
      /** @description One standard deviation of that */
      sigmaPpm: number;
    };
    Measured: {
      value: number;
      /** @description One standard deviation, in the same unit */
      sigma: number;
    };
    ChargerCalibration: {
      part: string;
      window: components['schemas']['CellWindow'];
      setting?: components['schemas']['ChargerSetting'];
      /** @description The worst case over every tolerance */
      dataSheet: components['schemas']['Trips'];
      /** @description As this device's readings narrow it; absent if they contradict it */
      device?: components['schemas']['Trips'];
      /** @description The data sheet's worst case once the register has been reset */
      afterReset?: components['schemas']['Trips'];
      /** @description Whether this device's worst case is known to stay inside the window */
      withinWindow: boolean;
      /** @description How many readings of the TS pin are kept */
      readings: number;
    };
    /** @description The temperatures between which a threshold is crossed; null where it may never be */
    TripBand: {
      minC: number | null;
      typC: number | null;
      maxC: number | null;
    };
    Trips: {
      cold: components['schemas']['TripBand'];
      hot: components['schemas']['TripBand'];
    };
    Preview: {
      /** @description It improves enough on what is in force or already due */
      worthSending: boolean;
      /**
       * @description What keeps it back, if it is worth sending
       * @enum {string|null}
       */
      obstacle: 'held' | 'rollout-halted' | 'silent' | 'back-off' | 'spacing' | 'staging' | null;
      /** @description Null while there is nothing to go by */
      update: {
        rtc: components['schemas']['RtcSection'];
        sensor?: components['schemas']['SensorSection'];
        charger?: components['schemas']['ChargerSection'];
        shiftMs: number;
      } | null;
      reason: string;
    };
    DeviceSelection: {
      /** @description An id that cannot be acted on is rejected, and costs no other */
      ids: string[];
    };
    BulkResult: {
      /** @description How many were acted on */
      accepted: number;
      rejected: components['schemas']['RejectedRow'][];
    };
    IngestResult: {
      accepted: number;
      duplicates: number;
      /** @description With `replace`: the accepted rows that changed a stored reading */
      overwritten?: number;
      /** @description With `registerIn`: the devices that were new */
      created?: number;
      /**
       * Format: uuid
       * @description With `import`: the import's id, once it has changed anything
       */
      import?: string;
      rejected: {
        /** @description Counted from 0 */
        index: number;
        /** @description The field at fault */
        field: string;
        message: string;
        /** @description In the file, from 1 */
        line?: number;
        /** @description From 1; absent where no one cell is at fault */
        column?: number;
      }[];
      /** @description Fields or columns that were sent and mean nothing here */
      ignoredFields?: string[];
      /** @description What was assumed in reading the file */
      notes?: string[];
      /** @description Of a file, in a dry run */
      preview?: components['schemas']['FilePreview'];
    };
    Sample: {
      device: string;
      /**
       * Format: date-time
       * @description True time of the reading
       */
      at: string;
      /** @description Device clock minus true time */
      offsetMs?: number;
      /** @description Of the request that read the clock. Half of it is taken off `deviceTime`, never off `offsetMs`. */
      roundTripMs?: number;
      /**
       * @description The meter distrusts its clock: the offset is kept out of the fit
       * @enum {string}
       */
      clockStatus?: 'invalid' | 'doubtful';
      /** @description Temperature as the device computed it */
      tempC?: number;
      /** @description Raw sensor code */
      adc?: number;
      /** @description Supply volts */
      vdd?: number;
      /** @description A trusted temperature at that moment */
      refTempC?: number;
      /** @description The bare crystal's error, measured directly */
      errorPpm?: number;
      /** @description Someone else moved the clock by this much */
      stepMs?: number;
      /** @description The clock was moved by an unknown amount */
      clockReset?: boolean;
      /** @description The update in force; 0 for none */
      configVersion?: number;
      /** @description The charger's TS pin */
      tsVolts?: number;
      /** @enum {string} */
      chargerZone?: 'cold' | 'cool' | 'normal' | 'warm' | 'hot';
      /** @description What the trim registers held at `at`, by name, such as `{"OSCTRIM":148}` */
      registers?: {
        [key: string]: number;
      };
      /** @description `stepMs` was added to the clock as it is, and is no estimate of what a setting did */
      stepIsExact?: boolean;
    };
    ReplacementInput: {
      /**
       * Format: date-time
       * @description Samples and acks from this time on are those of the new hardware
       */
      at: string;
      /** @description The new hardware's. None of the old one's carries over. */
      factory?: components['schemas']['FactoryInput'] | null;
    };
    FactoryInput: {
      /** @description The bare crystal's error at `tempC` */
      errorPpm?: number;
      /** @description The temperature of that measurement */
      tempC?: number;
      /** @description The trim already in force */
      correctionPpm?: number;
      sensor?: components['schemas']['SensorFactoryInput'];
    };
    /** @description One unit's sensor constants, which GET /v1/parts describes under the part's `factory` */
    SensorFactoryInput: {
      [key: string]: number | string;
    };
    Import: {
      /** Format: uuid */
      id: string;
      /** @description What its sender called it, such as the file's name */
      name: string | null;
      /** @description As in the audit log */
      actor: string;
      /** Format: date-time */
      createdAt: string;
      /**
       * @description An undo that was cut short stays `undoing` until it is asked for again
       * @enum {string}
       */
      state: 'stored' | 'undoing' | 'undone';
      /** @description Samples */
      accepted: number;
      /** @description Accepted samples that changed a stored reading */
      overwritten: number;
      /** @description Devices that it registered */
      created: number;
      /** Format: date-time */
      firstSampleAt: string | null;
      /** Format: date-time */
      lastSampleAt: string | null;
      /** Format: date-time */
      undoneAt: string | null;
    };
    /** @description The whole wanted state of a device, never a difference */
    Update: {
      /** @description What an ack names it by */
      id: string;
      device: string;
      /** @description A device applies a version at most once, and ignores lower ones */
      version: number;
      rtc: components['schemas']['RtcSection'];
      sensor?: components['schemas']['SensorSection'];
      charger?: components['schemas']['ChargerSection'];
      /** @description A one-off move of the clock, forward if positive; absent for none */
      shiftMs?: number;
      shiftWindow?: components['schemas']['ShiftWindow'];
    };
    FramedUpdate: {
      /** @description What an ack names it by */
      id: string;
      device: string;
      /** @description A device applies a version at most once, and ignores lower ones */
      version: number;
      shiftWindow?: components['schemas']['ShiftWindow'];
      /** @description In hex, in the form that the profile's `frames` sets. A viewer gets no signed frames. */
      frames: string[];
    };
    UnframedUpdate: {
      /** @description What an ack names it by */
      id: string;
      device: string;
      /** @description A device applies a version at most once, and ignores lower ones */
      version: number;
      /** @description Why it has no frames, and what to do */
      message: string;
    };
    Rollout: {
      id: string;
      profile: string;
      /**
       * @description A person pauses it; it stops by itself
       * @enum {string}
       */
      state: 'running' | 'paused' | 'stopped' | 'rolled-back';
      /** @description Why it is not running */
      reason: string | null;
      /** Format: date-time */
      startedAt: string;
      /** @description False once every device may have updates */
      staging: boolean;
      /** @description 1 is the canaries */
      wave: number;
      /** @description The share of the profile's devices that this wave reaches */
      wavePct: number;
      /** @description The share that the next wave would reach */
      nextWavePct: number;
      requireApproval: boolean;
      /** @description Updates that wait for an admin */
      awaitingApproval: number;
      /** @description In the profile */
      devices: number;
      /** @description Devices that it has let in. Their updates may not have been approved or delivered yet. */
      reached: number;
      /** @description Devices that need an update and wait for a wave */
      waiting: number;
      /** @description Devices whose update was measured to work */
      verified: number;
      /** @description Devices that are held because theirs did not */
      ineffective: number;
      /** @description Failed or timed out */
      undelivered: number;
      waves: {
        wave: number;
        devices: number;
        /** @description Devices whose update was measured to work */
        verified: number;
        /** @description Devices that are held because theirs did not */
        ineffective: number;
        /** @description Failed or timed out */
        undelivered: number;
        /** @description Applied, with an effect too small to measure */
        inconclusive: number;
        /** @description Applied, but its clock has not been read long enough since */
        unmeasured: number;
        /** @description Still expected to give a verdict */
        pending: number;
      }[];
    };
    RolloutProgress: {
      /** @description Devices for which the rollout has an update, delivered or not */
      planned: number;
      /** @description Of those, the devices that have applied one */
      delivered: number;
      /** @description Of those, the devices whose clock has shown that it works */
      verified: number;
      /** @description Devices whose newest update has not taken effect yet, by what it waits for */
      open: {
        /** @description No gateway gets the update until an admin approves it */
        awaitingApproval: number;
        /** @description No gateway gets the update while the rollout is not running */
        withheld: number;
        /** @description The update waits for a gateway to pull it */
        offered: number;
        /** @description A gateway has pulled the update, and has not answered */
        withGateway: number;
      };
      /** @description What a roll-back does, and how far it has got. A shift is never taken back. */
      rollBack: {
        /** @description They have, or may have, an update of this rollout, and are not held */
        devices: number;
        /** @description Of those, the devices whose update was measured to work */
        verified: number;
        /** @description Of those, the devices with no earlier update, which go back to the state as found */
        toFactory: number;
        /** @description They have such an update and keep it, because they are held */
        held: number;
        /** @description They have applied the update that takes them back */
        restored: number;
        /** @description That update is due */
        restoring: number;
        /** @description That update failed, was rejected or timed out */
        failed: number;
      };
    };
    Alert: {
      id: string;
      /** @description Null for an alert about a whole profile */
      device: string | null;
      profile: string;
      /** @description The device's group */
      group: string | null;
      /** @description Such as `clock-offset` or `trim-ineffective`; a later release may add types */
      type: string;
      /**
       * @description Follows from the type
       * @enum {string}
       */
      severity: 'info' | 'warning' | 'critical';
      /** @enum {string} */
      status: 'open' | 'acknowledged' | 'cleared';
      /** @description What was found, and why if that is known */
      message: string;
      /** @description What to do about it */
      advice: string;
      /** @description The latest notes, oldest first */
      notes: {
        /** Format: date-time */
        at: string;
        actor: string;
        actorName: string | null;
        text: string;
      }[];
      /**
       * Format: date-time
       * @description It counts as acknowledged until then, and is then open again
       */
      snoozedUntil: string | null;
      /**
       * Format: date-time
       * @description Wall time
       */
      openedAt: string;
      /** Format: date-time */
      clearedAt: string | null;
    };
    AlertCause: {
      type: string;
      /** @description Null if the alerts share a group */
      profile: string | null;
      /** @description Null if the alerts share a profile */
      group: string | null;
      /** @description To list exactly these alerts, add `ungrouped=true` if this is true */
      ungrouped: boolean;
      alerts: number;
      /** @description Those that are neither acknowledged nor cleared */
      open: number;
      newest: components['schemas']['Alert'];
    };
    AlertSelection: {
      /** @description An id that cannot be acted on is rejected, and costs no other */
      ids: string[];
      /** @description Kept with each alert, and in the audit log */
      note?: string;
    };
    AlertSnooze: {
      /** @description An id that cannot be acted on is rejected, and costs no other */
      ids: string[];
      /** @description Kept with each alert, and in the audit log */
      note?: string;
      /**
       * Format: date-time
       * @description Without it, the alerts are open again at once
       */
      until?: string | null;
    };
    AuditEntry: {
      /**
       * Format: date-time
       * @description Wall time
       */
      at: string;
      /** @description `service`, `root`, or `person:`, `key:` or `integration:` followed by an id */
      actor: string;
      /** @description The person's or the key's name at that time */
      actorName: string | null;
      /** @description What was done to what, such as `update.issued` */
      action: string;
      device: string | null;
      profile: string | null;
      message: string;
    };
    TenantSettings: {
      /**
       * @description The IANA zone in which the console shows times; null is UTC
       * @example Europe/Paris
       */
      zone?: string | null;
      /** @description Samples dated further back are deleted; null keeps them for ever */
      retentionDays?: number | null;
      /** @description Older updates, cleared alerts and imports are deleted once nothing depends on them; null keeps them for ever */
      historyRetentionDays?: number | null;
      /** @description Older audit entries are deleted, except changes of retention; null keeps them for ever */
      auditRetentionDays?: number | null;
    };
    NewWebhook: {
      /** @description The types of alert that it gets. Null, as at first, is every type. */
      types?:
        | (
            | 'clock-offset'
            | 'clock-offset-forecast'
            | 'clock-drift'
            | 'clock-drift-forecast'
            | 'clock-time-zone'
            | 'clock-gps-time'
            | 'clock-gps-rollover'
            | 'clock-dlms-setting'
            | 'clock-resynced'
            | 'clock-stopped'
            | 'mains-clock'
            | 'built-in-compensation'
            | 'reference-step'
            | 'crystal-outlier'
            | 'trim-saturated'
            | 'trim-ineffective'
            | 'trim-gain'
            | 'trim-lost'
            | 'shift-ineffective'
            | 'update-failed'
            | 'rollout-stopped'
            | 'rollout-stalled'
            | 'sensor-constants'
            | 'sensor-fault'
            | 'charger-window'
            | 'charger-mismatch'
            | 'charger-reset'
            | 'data-leap'
            | 'device-silent'
            | 'refit-failed'
          )[]
        | null;
      /**
       * @description It gets no less severe alert; `info` at first
       * @enum {string}
       */
      minSeverity?: 'info' | 'warning' | 'critical';
      /** @example https://example.com/trimtab */
      url: string;
    };
    Webhook: {
      id: string;
      url: string;
      /** @description Null is every type */
      types:
        | (
            | 'clock-offset'
            | 'clock-offset-forecast'
            | 'clock-drift'
            | 'clock-drift-forecast'
            | 'clock-time-zone'
            | 'clock-gps-time'
            | 'clock-gps-rollover'
            | 'clock-dlms-setting'
            | 'clock-resynced'
            | 'clock-stopped'
            | 'mains-clock'
            | 'built-in-compensation'
            | 'reference-step'
            | 'crystal-outlier'
            | 'trim-saturated'
            | 'trim-ineffective'
            | 'trim-gain'
            | 'trim-lost'
            | 'shift-ineffective'
            | 'update-failed'
            | 'rollout-stopped'
            | 'rollout-stalled'
            | 'sensor-constants'
            | 'sensor-fault'
            | 'charger-window'
            | 'charger-mismatch'
            | 'charger-reset'
            | 'data-leap'
            | 'device-silent'
            | 'refit-failed'
          )[]
        | null;
      /** @enum {string} */
      minSeverity: 'info' | 'warning' | 'critical';
      /** Format: date-time */
      createdAt: string;
      /** @description Null while deliveries are sent */
      disabled: {
        /** Format: date-time */
        at: string;
        reason: string;
      } | null;
      /**
       * Format: date-time
       * @description Until when a secret from before a rotation signs too
       */
      oldSecretUntil: string | null;
    };
    WebhookChoice: {
      /** @description The types of alert that it gets. Null, as at first, is every type. */
      types?:
        | (
            | 'clock-offset'
            | 'clock-offset-forecast'
            | 'clock-drift'
            | 'clock-drift-forecast'
            | 'clock-time-zone'
            | 'clock-gps-time'
            | 'clock-gps-rollover'
            | 'clock-dlms-setting'
            | 'clock-resynced'
            | 'clock-stopped'
            | 'mains-clock'
            | 'built-in-compensation'
            | 'reference-step'
            | 'crystal-outlier'
            | 'trim-saturated'
            | 'trim-ineffective'
            | 'trim-gain'
            | 'trim-lost'
            | 'shift-ineffective'
            | 'update-failed'
            | 'rollout-stopped'
            | 'rollout-stalled'
            | 'sensor-constants'
            | 'sensor-fault'
            | 'charger-window'
            | 'charger-mismatch'
            | 'charger-reset'
            | 'data-leap'
            | 'device-silent'
            | 'refit-failed'
          )[]
        | null;
      /**
       * @description It gets no less severe alert; `info` at first
       * @enum {string}
       */
      minSeverity?: 'info' | 'warning' | 'critical';
    };
    WebhookDelivery: {
      /** @description The `webhook-id` header */
      id: string;
      webhook: string;
      /** @enum {string} */
      event: 'alert.opened' | 'alert.cleared' | 'webhook.test';
      /** @description The body as it is signed: JSON with `type`, `timestamp` and `data` */
      payload: string;
      /**
       * @description `failed` once the last attempt has, or if the webhook was disabled first
       * @enum {string}
       */
      state: 'pending' | 'delivered' | 'failed';
      /** Format: date-time */
      createdAt: string;
      attempts: {
        /** Format: date-time */
        at: string;
        /** @description The HTTP status; null without an answer */
        status: number | null;
        /** @description Null for a success */
        error: string | null;
        /**
         * Format: date-time
         * @description When the next attempt was planned for
         */
        retryAt?: string;
      }[];
    };
    SecretRotation: {
      /**
       * @description How long earlier secrets sign too; 0 ends them at once
       * @default 24
       */
      overlapHours?: number;
    };
    IntegrationSettingsInput: {
      /** @enum {string} */
      type: 'chirpstack' | 'things-stack' | 'mqtt';
      name?: string;
      /** @description The profile that new devices join */
      profile?: string;
      /** @description Confines the integration to this group, which new devices join */
      group?: string;
      /**
       * @description Register an unknown device when it sends a reading
       * @default false
       */
      autoRegister?: boolean;
      /**
       * @description The most devices that it registers
       * @default 10000
       */
      maxDevices?: number;
      /**
       * @description For a sample's field, the member of the decoded payload that holds it. `a.b` is a member of `a`
       * @default {}
       */
      fields?: {
        /** deviceTime */
        deviceTime?: string;
        /** offsetMs */
        offsetMs?: string;
        /** clockStatus */
        clockStatus?: string;
        /** tempC */
        tempC?: string;
        /** adc */
        adc?: string;
        /** vdd */
        vdd?: string;
        /** refTempC */
        refTempC?: string;
        /** errorPpm */
        errorPpm?: string;
        /** stepMs */
        stepMs?: string;
        /** clockReset */
        clockReset?: string;
        /** configVersion */
        configVersion?: string;
        /** tsVolts */
        tsVolts?: string;
        /** chargerZone */
        chargerZone?: string;
        /** registers */
        registers?: string;
        /** stepIsExact */
        stepIsExact?: string;
      };
      /**
       * @description The LoRaWAN port of Trimtab's own uplinks and updates
       * @default 188
       */
      port?: number;
      /**
       * @description Who answers TS003 requests
       * @default network
       * @enum {string}
       */
      clockSync?: 'network' | 'trimtab';
      /**
       * @description The most that are queued for one device in any 24 hours; 0 sends none
       * @default 10
       */
      downlinksPerDay?: number;
      /** @description The network server's API. Without it no downlink is queued */
      api?: {
        /**
         * @description ChirpStack's gRPC address, which is that of its web page, or that of The Things Stack's cluster
         * @example https://lorawan.example.com
         */
        url: string;
        /** @description An API key of that server */
        key: string;
        /**
         * @description Empty a device's queue of an outdated update, if it holds nobody else's downlinks
         * @default true
         */
        clearsQueue?: boolean;
      };
      /** @description The broker that Trimtab connects to as a client */
      broker?: {
        /** @example mqtts://broker.example.com:8883 */
        url: string;
        /**
         * @description Whose topics and messages the broker carries
         * @default trimtab
         * @enum {string}
         */
        topics?: 'trimtab' | 'chirpstack' | 'things-stack';
        /** @description The first levels of Trimtab's own topics (`trimtab`), or the server's application (every one) */
        scope?: string;
        /**
         * @description More than one share the messages, which needs a broker with shared subscriptions
         * @default 1
         */
        connections?: number;
        username?: string;
        password?: string;
        /**
         * Format: pem
         * @description In PEM: who signs the broker's certificate
         */
        ca?: string;
        /**
         * Format: pem
         * @description In PEM: the client's certificate
         */
        certificate?: string;
        /**
         * Format: pem
         * @description In PEM: that certificate's key
         */
        privateKey?: string;
      };
    };
    BrokerConnection: {
      /**
       * @description A `failed` one is tried again. `unserved`: no worker has it
       * @enum {string}
       */
      state: 'connected' | 'connecting' | 'failed' | 'unserved';
      /**
       * Format: date-time
       * @description Wall time
       */
      since: string;
      /** @description Why it failed, or what a connected one lacks */
      error: string | null;
    };
    /** @description Its credentials are never shown */
    Integration: {
      id: string;
      /** @enum {string} */
      type: 'chirpstack' | 'things-stack' | 'mqtt';
      name?: string;
      /** @description The profile that new devices join */
      profile?: string;
      /** @description Confines the integration to this group, which new devices join */
      group?: string;
      /**
       * @description Register an unknown device when it sends a reading
       * @default false
       */
      autoRegister: boolean;
      /**
       * @description The most devices that it registers
       * @default 10000
       */
      maxDevices: number;
      /**
       * @description For a sample's field, the member of the decoded payload that holds it. `a.b` is a member of `a`
       * @default {}
       */
      fields: {
        /** deviceTime */
        deviceTime?: string;
        /** offsetMs */
        offsetMs?: string;
        /** clockStatus */
        clockStatus?: string;
        /** tempC */
        tempC?: string;
        /** adc */
        adc?: string;
        /** vdd */
        vdd?: string;
        /** refTempC */
        refTempC?: string;
        /** errorPpm */
        errorPpm?: string;
        /** stepMs */
        stepMs?: string;
        /** clockReset */
        clockReset?: string;
        /** configVersion */
        configVersion?: string;
        /** tsVolts */
        tsVolts?: string;
        /** chargerZone */
        chargerZone?: string;
        /** registers */
        registers?: string;
        /** stepIsExact */
        stepIsExact?: string;
      };
      /**
       * @description The LoRaWAN port of Trimtab's own uplinks and updates
       * @default 188
       */
      port: number;
      /**
       * @description Who answers TS003 requests
       * @default network
       * @enum {string}
       */
      clockSync: 'network' | 'trimtab';
      /**
       * @description The most that are queued for one device in any 24 hours; 0 sends none
       * @default 10
       */
      downlinksPerDay: number;
      api?: {
        /**
         * @description ChirpStack's gRPC address, which is that of its web page, or that of The Things Stack's cluster
         * @example https://lorawan.example.com
         */
        url: string;
        /**
         * @description Empty a device's queue of an outdated update, if it holds nobody else's downlinks
         * @default true
         */
        clearsQueue: boolean;
      };
      broker?: {
        /** @example mqtts://broker.example.com:8883 */
        url: string;
        /**
         * @description Whose topics and messages the broker carries
         * @default trimtab
         * @enum {string}
         */
        topics: 'trimtab' | 'chirpstack' | 'things-stack';
        /** @description The first levels of Trimtab's own topics (`trimtab`), or the server's application (every one) */
        scope?: string;
        /**
         * @description More than one share the messages, which needs a broker with shared subscriptions
         * @default 1
         */
        connections: number;
        username?: string;
        /**
         * Format: pem
         * @description In PEM: who signs the broker's certificate
         */
        ca?: string;
        /**
         * Format: pem
         * @description In PEM: the client's certificate
         */
        certificate?: string;
      };
      /** Format: date-time */
      createdAt: string;
      /** @description How many devices it has registered */
      registeredDevices: number;
      /** @description Devices whose downlinks the workers have yet to see to */
      waitingDevices: number;
      /** @description Its events since it was made, by outcome */
      counters: {
        stored: number;
        duplicate: number;
        ignored: number;
        partial: number;
        dropped: number;
        queued: number;
        withdrawn: number;
        held: number;
        failed: number;
      };
      /** @description To its broker; empty without one */
      connections: components['schemas']['BrokerConnection'][];
      warnings: string[];
    };
    IntegrationEvent: {
      id: string;
      integration: string;
      /**
       * Format: date-time
       * @description Wall time
       */
      createdAt: string;
      /**
       * @description Of a message: `stored`, `duplicate`, `ignored` (of no use), `partial` (some of it was refused) or `dropped`. Of downlinks: `queued`, `withdrawn`, `held` or `failed`
       * @enum {string}
       */
      outcome:
        | 'stored'
        | 'duplicate'
        | 'ignored'
        | 'partial'
        | 'dropped'
        | 'queued'
        | 'withdrawn'
        | 'held'
        | 'failed';
      device: string | null;
      /** @description What was done, or why not */
      detail: string;
      /**
       * Format: date-time
       * @description The true time that a LoRaWAN uplink was given
       */
      uplinkAt: string | null;
      /**
       * @description Of that time: a gateway's GPS that agrees with the server, the server's clock, or one that could not be checked
       * @enum {string|null}
       */
      timeSource: 'gps' | 'server' | 'unchecked' | null;
    };
    Part: {
      /**
       * @description The section of a profile that names the part
       * @enum {string}
       */
      kind: 'rtc' | 'sensor' | 'charger';
      /** @description Unique within its kind */
      name: string;
      title: string;
      /** @description The document that the facts come from */
      source: string;
      /** @description The whole of the profile's section when it names this part */
      settings: components['schemas']['JsonSchema'];
      /** @description Of a sensor: what a device's `factory.sensor` may give */
      factory?: components['schemas']['JsonSchema'];
      ranges: {
        name: string;
        min: number;
        max: number;
        unit: string;
      }[];
      /** @description What firmware or a designer has to know */
      notes: string[];
      /** @description Facts that rest on one source or none */
      unconfirmed: string[];
    };
    /** @description A JSON Schema (2020-12) with no references */
    JsonSchema: {
      [key: string]: unknown;
    };
    TimeOfUseReport: {
      /** Format: date-time */
      from: string;
      /** Format: date-time */
      to: string;
      profile: string | null;
      group: string | null;
      /** @description The IANA zone in which the period's dates were read */
      zone: string;
      summary: {
        meters: number;
        within: number;
        outside: number;
        unknown: number;
        updates: number;
        shifts: number;
      };
      /** @description Each profile's own limits, and how its meters kept them */
      limits: {
        profile: string;
        maxOffsetS: number;
        maxErrorSPerDay: number;
        meters: number;
        within: number;
        outside: number;
        unknown: number;
      }[];
      /** @description Why meters are outside or unknown; each meter counts once */
      causes: components['schemas']['ReportCause'][];
      /** @description The three of Analog Devices AN-949 */
      targets: components['schemas']['Target'][];
      /** @description Estimates, summed over all meters */
      tariff: {
        given: components['schemas']['Tariff'];
        /** @description The time between usable readings, for which the estimate was made */
        coveredDays: number;
        withTrimtab: components['schemas']['WrongBand'];
        withoutTrimtab: components['schemas']['WrongBand'];
      } | null;
      assumptions: string[];
      /** @description Outside, then unknown, then within; the worst first in each */
      meters: components['schemas']['MeterReport'][];
      /** @description Meters beyond `limit`. The totals include them, and the CSV lists them. */
      omitted: number;
    };
    ReportCause: {
      /** @enum {string} */
      cause:
        | 'drift'
        | 'step'
        | 'shift'
        | 'time-zone'
        | 'already-outside'
        | 'erratic'
        | 'rate'
        | 'no-readings'
        | 'gaps'
        | 'unconfirmed'
        | 'uncertain-rate';
      /** @enum {string} */
      standing: 'outside' | 'unknown';
      description: string;
      meters: number;
      /** @description What those meters have booked to the wrong band; null without a tariff */
      money: number | null;
    };
    Target: {
      /** @enum {string} */
      name: 'rate' | 'temperature' | 'month';
      description: string;
      /** @description In `unit`, either way from zero */
      limit: number;
      unit: string;
      /**
       * @description Met only if every meter is within
       * @enum {string}
       */
      status: 'met' | 'not-met' | 'unknown';
      within: number;
      outside: number;
      unknown: number;
      /** @description In `unit`: the figure furthest from zero, of the meters that it tells about */
      worst: number | null;
    };
    Tariff: {
      zone: string;
      /** @description Only a label */
      currency?: string;
      /** @description A meter's typical load: one figure, or one for each local hour */
      loadKw: number | number[];
      /** @description The first that covers a moment applies. Together they must cover the week. */
      bands: {
        /** @description Entries with one name are one band, and must have one price */
        name: string;
        pricePerKwh: number;
        /** @description The days on which it starts; all unless given */
        days?: ('mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat' | 'sun')[];
        /** @default 00:00 */
        from: string;
        /**
         * @description Not included. A time before `from` lies on the next day.
         * @default 24:00
         */
        to: string;
      }[];
    };
    /** @description An estimate of what was booked to the wrong band */
    WrongBand: {
      /** @description The time for which meters were in another band than the one in force */
      seconds: number;
      /** @description What the typical load draws in that time */
      kWh: number;
      /** @description What was charged too much, plus what was charged too little */
      money: number;
      /** @description What was charged too much, minus what was charged too little */
      netMoney: number;
    };
    MeterReport: {
      device: string;
      profile: string;
      group: string | null;
      /** @enum {string} */
      standing: 'within' | 'outside' | 'unknown';
      /** @description Why it is not within */
      reason: string | null;
      /**
       * @description The main reason, as one of the report's `causes`
       * @enum {string|null}
       */
      cause:
        | 'drift'
        | 'step'
        | 'shift'
        | 'time-zone'
        | 'already-outside'
        | 'erratic'
        | 'rate'
        | 'no-readings'
        | 'gaps'
        | 'unconfirmed'
        | 'uncertain-rate'
        | null;
      maxOffsetS: number;
      maxErrorSPerDay: number;
      /** @description Offset readings in the period */
      readings: number;
      /** @description Readings that were left out as outliers */
      strays: number;
      /** @description The usable reading furthest from zero; positive is ahead */
      worstOffsetMs: number | null;
      /** Format: date-time */
      worstOffsetAt: string | null;
      /** @description The mean over the period, without shifts and steps */
      rateSPerDay: number | null;
      /** @description Over seven days on end; this is held against the limit */
      worstRateSPerDay: number | null;
      /** @description One standard deviation of that */
      worstRateSigmaSPerDay: number | null;
      /** @description How the rate moved with temperature */
      sPerDayPerC: number | null;
      /** @description The largest drift in 30 days */
      worstSPerMonth: number | null;
      /** @description Applied in the period */
      updates: number;
      shifts: number;
      /** @description The sum of those shifts */
      shiftedMs: number;
      /** @description An estimate, had the clock never been trimmed or shifted */
      untrimmedWorstOffsetMs: number | null;
      tariff: {
        /** @description The time between usable readings, for which the estimate was made */
        coveredDays: number;
        withTrimtab: components['schemas']['WrongBand'];
        withoutTrimtab: components['schemas']['WrongBand'];
      } | null;
    };
    FleetReport: {
      /** Format: date-time */
      from: string;
      /** Format: date-time */
      to: string;
      profile: string | null;
      group: string | null;
      /** @description Every device, at its newest sample's time */
      summary: {
        devices: number;
        within: number;
        outside: number;
        unknown: number;
      };
      profiles: {
        name: string;
        part: string;
        maxOffsetS: number;
        maxErrorSPerDay: number;
        devices: number;
        within: number;
        outside: number;
        unknown: number;
      }[];
      /** @description The 200 largest */
      groups: {
        name: string;
        devices: number;
        within: number;
        outside: number;
        unknown: number;
      }[];
      sampled: {
        /** @description Devices that have sent a sample */
        withData: number;
        /** @description Of these, how many the spreads are drawn from */
        spread: number;
        /** @description And how many the trend is drawn from */
        trend: number;
      };
      offsetMs: components['schemas']['Spread'];
      rateSPerDay: components['schemas']['Spread'];
      /** @description From `from` to `to`; times with no known offset are left out */
      trend: components['schemas']['TrendPoint'][];
    };
    Spread: {
      /** @description Those of the sample for which the figure is known */
      devices: number;
      /** @description Counts of devices. Edges are signed, and further apart away from zero; null is an open end. */
      bins: {
        lower: number | null;
        upper: number | null;
        now: number;
        untrimmed: number;
      }[];
      now: components['schemas']['Percentiles'] | null;
      untrimmed: components['schemas']['Percentiles'] | null;
    };
    /** @description Of sizes, whatever their sign, in the unit of the field that holds them */
    Percentiles: {
      p50: number;
      p95: number;
      max: number;
    };
    TrendPoint: {
      /** Format: date-time */
      at: string;
      /** @description Those of the sample whose offset is known at that time */
      devices: number;
      /** @description Of these, those within `maxOffsetS` */
      within: number;
      untrimmedWithin: number;
      offsetMs: components['schemas']['Percentiles'];
      untrimmedOffsetMs: components['schemas']['Percentiles'];
    };
    SyncPlanItem: {
      device: string;
      profile: string;
      group: string | null;
      /**
       * Format: date-time
       * @description Set by this time, about 99 clocks in 100 are still inside; never after `outsideAt`
       */
      setBy: string;
      /**
       * Format: date-time
       * @description When the clock is expected to leave `maxOffsetS`, or left it
       */
      outsideAt: string;
      /**
       * Format: date-time
       * @description The data time that `days` counts from: the profile's, or the device's own if later
       */
      asOf: string;
      /**
       * @description Setting the clock is enough for `drift`; see docs/reports.md
       * @enum {string}
       */
      cause: 'drift' | 'unknown' | 'time-scale' | 'mains' | 'stopped';
      maxOffsetS: number;
      /**
       * Format: date-time
       * @description The time of the device's newest sample
       */
      offsetAt: string;
      /** @description The clock less true time then, without its time reference's error */
      offsetMs: number;
      /** @description One standard deviation of that */
      offsetSigmaMs: number | null;
      /** @description What it gains under the trim in force, at recent temperatures; null if unknown */
      rateSPerDay: number | null;
      /** @description One standard deviation of that */
      rateSigmaSPerDay: number | null;
    };
    DeviceHistory: {
      /** Format: date-time */
      from: string;
      /** Format: date-time */
      to: string;
      maxOffsetS: number;
      maxErrorSPerDay: number;
      /** @description Offset readings in the period, before thinning */
      readings: number;
      /** @description Real readings: the lowest and the highest of each bucket */
      offsets: {
        /** Format: date-time */
        at: string;
        offsetMs: number;
        untrimmedOffsetMs: number;
      }[];
      /** @description Readings that were left out as outliers, thinned alike */
      strays: {
        /** Format: date-time */
        at: string;
        offsetMs: number;
      }[];
      temperatures: {
        /** Format: date-time */
        at: string;
        minC: number;
        meanC: number;
        maxC: number;
      }[];
      /** @description By whole degree */
      temperatureHours: {
        tempC: number;
        hours: number;
      }[];
      /** @description The latest moves of the clock by somebody else */
      steps: {
        /** Format: date-time */
        at: string;
        stepMs: number;
        announced: boolean;
      }[];
    };
    ReportOrderInput: {
      /** @description An RFC 3339 time, or a date: its start in the report's zone */
      from: string;
      /** @description As `from`, so a month ends with the first day of the next */
      to: string;
      /** @description Only the devices of this profile */
      profile?: string;
      /** @description Only the devices of this group */
      group?: string;
      /** @description The name of a saved tariff */
      savedTariff?: string;
      /** @description For dates, if there is no tariff. Unless given, the tenant's zone. */
      zone?: string;
    };
    IssuedReport: {
      id: string;
      /** @description Counted from 1 in each tenant, with no gaps */
      number: number;
      /**
       * @description The totals cover only some of the meters until it is `issued`
       * @enum {string}
       */
      state: 'running' | 'issued' | 'failed';
      /** @description From 0 to 1 */
      progress: number;
      tenant: string;
      /** @description As the audit log's `actor` */
      author: string;
      authorName: string | null;
      /**
       * Format: date-time
       * @description The limits and the tariff are those of this moment
       */
      orderedAt: string;
      /** Format: date-time */
      issuedAt: string | null;
      /** @description Of the report's document, in hex */
      sha256: string | null;
      /** @description The name under which its tariff was saved */
      savedTariff: string | null;
      /** Format: date-time */
      from: string;
      /** Format: date-time */
      to: string;
      profile: string | null;
      group: string | null;
      /** @description The IANA zone in which the period's dates were read */
      zone: string;
      summary: {
        meters: number;
        within: number;
        outside: number;
        unknown: number;
        updates: number;
        shifts: number;
      };
      /** @description Each profile's own limits, and how its meters kept them */
      limits: {
        profile: string;
        maxOffsetS: number;
        maxErrorSPerDay: number;
        meters: number;
        within: number;
        outside: number;
        unknown: number;
      }[];
      /** @description Why meters are outside or unknown; each meter counts once */
      causes: components['schemas']['ReportCause'][];
      /** @description The three of Analog Devices AN-949 */
      targets: components['schemas']['Target'][];
      /** @description Estimates, summed over all meters */
      tariff: {
        given: components['schemas']['Tariff'];
        /** @description The time between usable readings, for which the estimate was made */
        coveredDays: number;
        withTrimtab: components['schemas']['WrongBand'];
        withoutTrimtab: components['schemas']['WrongBand'];
      } | null;
      assumptions: string[];
    };
    SavedTariff: {
      name: string;
      zone: string;
      /** @description Only a label */
      currency?: string;
      /** @description A meter's typical load: one figure, or one for each local hour */
      loadKw: number | number[];
      /** @description The first that covers a moment applies. Together they must cover the week. */
      bands: {
        /** @description Entries with one name are one band, and must have one price */
        name: string;
        pricePerKwh: number;
        /** @description The days on which it starts; all unless given */
        days?: ('mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat' | 'sun')[];
        /** @default 00:00 */
        from: string;
        /**
         * @description Not included. A time before `from` lies on the next day.
         * @default 24:00
         */
        to: string;
      }[];
    };
    ImportOutcome: {
      /** @description That have been read */
      rows: number;
      /** @description Samples */
      accepted: number;
      /** @description Samples that were stored already */
      duplicates: number;
      /** @description Accepted samples that changed a stored reading */
      overwritten: number;
      /** @description Devices */
      created: number;
      /** @description Devices */
      updated: number;
      /** @description In all batches */
      rejectedRows: number;
      /** @description Of the latest batch alone */
      rejected: components['schemas']['RejectedFileRow'][];
      /**
       * Format: uuid
       * @description The id to undo it by, once samples have been stored
       */
      import?: string;
    };
    RejectedFileRow: {
      /** @description Counted from 0 */
      index: number;
      /** @description The field at fault */
      field: string;
      message: string;
      /** @description In the file, from 1 */
      line: number;
      /** @description From 1; absent where no one cell is at fault */
      column?: number;
      cells: string[];
    };
    ImportProgress: {
      /** @description That have been read */
      rows: number;
      /** @description Samples */
      accepted: number;
      /** @description Samples that were stored already */
      duplicates: number;
      /** @description Accepted samples that changed a stored reading */
      overwritten: number;
      /** @description Devices */
      created: number;
      /** @description Devices */
      updated: number;
      /** @description In all batches */
      rejectedRows: number;
      /** @description Of the latest batch alone */
      rejected: components['schemas']['RejectedFileRow'][];
      /**
       * Format: uuid
       * @description The id to undo it by, once samples have been stored
       */
      import?: string;
      /**
       * @description Batches before a failure stay stored
       * @enum {string}
       */
      state: 'running' | 'done' | 'failed';
      /** @description Of the file that has been read, from 0 to 1 */
      fraction: number;
      /** @description Why it failed */
      error?: string;
      /** @description Fields or columns that were sent and mean nothing here */
      ignoredFields?: string[];
      /** @description What was assumed in reading the file */
      notes?: string[];
    };
    NtcFit: {
      points: number;
      /** @description Ohms at 25 C */
      r25: number;
      /** @description Beta 25/85, in kelvins */
      beta: number;
      steinhartHart: components['schemas']['SteinhartHart'];
      /** @description Of the Steinhart-Hart curve at the points */
      maxErrorC: number;
      rmsErrorC: number;
      /** @description Of the points */
      minC: number;
      maxC: number;
      /** @description The points do not reach 25 C or 85 C, which `r25` and `beta` need */
      extrapolated: boolean;
      /** @description Rows that were left out */
      rejected?: components['schemas']['RejectedFileRow'][];
      /** @description What was assumed in reading the file */
      notes?: string[];
    };
    ClockFit: {
      device: string;
      /**
       * @description Methods 2, 3 and 1
       * @enum {string}
       */
      method: 'fleet-curve' | 'fleet-offset' | 'device-curve';
      /** @description -40 to 85 C in steps of 5, at the latest sample's time */
      curve: components['schemas']['CrystalPoint'][];
      parameters: {
        /** @description By the device's own sensor; absent for a flat curve */
        turnoverC?: components['schemas']['Measured'];
        /** @description The error at the turnover */
        peakPpm?: components['schemas']['Measured'];
        /** @description At 25 C; negative for a tuning fork */
        curvaturePpmPerC2: components['schemas']['Measured'];
        /** @description Expected over the coming year */
        ageingPpmPerYear: components['schemas']['Measured'];
      };
      /** @description Beyond these the curve is extrapolated */
      temperaturesSeen?: {
        minC: number;
        maxC: number;
      };
      offsets: {
        /** @description Those within six hours of each other count as one */
        readings: number;
        /** @description Readings that were left out of the fit */
        strays: number;
        /** @description One reading's standard deviation */
        noiseMs: number;
      };
      /** @description The latest moves of the clock that nobody announced */
      steps: {
        /**
         * Format: date-time
         * @description The last believed reading before it
         */
        from: string;
        /**
         * Format: date-time
         * @description The first reading that showed it
         */
        to: string;
        /** @description Positive is forward */
        stepMs: number;
      }[];
      /** @description The offset from the latest sample on, if no further update is applied. It stops there for a clock that others set */
      forecast: {
        /** Format: date-time */
        at: string;
        /** @description Positive is ahead */
        offsetMs: number;
        /** @description One standard deviation of that */
        sigmaMs: number;
      }[];
      /** @description The trim that cancels the crystal's rate, as in an update. It has no writes if there is none to give */
      rtc: components['schemas']['RtcSection'];
      /** @description The sensor constants that the trim is made for */
      sensor?: components['schemas']['SensorSection'];
      /**
       * @description Whether the service would write a trim; `unknown` if the log gives no rate
       * @enum {string}
       */
      status: 'due' | 'not-needed' | 'withheld' | 'no-trim' | 'unknown';
      /** @description The reason for that status, in plain sentences */
      advice: string;
      samples: {
        count: number;
        /** Format: date-time */
        from: string;
        /** Format: date-time */
        to: string;
      };
      /** @description The mean of the log's recent temperatures, at which the rates hold; null if it has none */
      recentC: number | null;
      /** @description Under the trim that was in force; null if it is not known */
      rate: components['schemas']['NetRate'] | null;
      /** @description To be expected under `rtc`; null if that has no writes */
      rateAfter: components['schemas']['NetRate'] | null;
      /** @description The net rate under `rtc` at each point of `curve`; empty if that has no writes */
      curveAfter: {
        tempC: number;
        ppm: number;
      }[];
      /** @description What the service would send, with staging off; null if nothing */
      update: {
        rtc: components['schemas']['RtcSection'];
        sensor?: components['schemas']['SensorSection'];
        charger?: components['schemas']['ChargerSection'];
        shiftMs: number;
        reason: string;
      } | null;
      /** @description What the fit left out or allowed for, in plain sentences */
      disturbances: string[];
      /** @description The alerts that the service would open */
      findings: {
        type: string;
        message: string;
      }[];
      /** @description `rtc` and `sensor` as a C header */
      header: string;
      /** @description All the file's devices */
      deviceIds: string[];
      rows: {
        accepted: number;
        duplicates: number;
        rejected: number;
      };
      /** @description The first 100 */
      rejected: components['schemas']['RejectedFileRow'][];
      /** @description Fields or columns that were sent and mean nothing here */
      ignoredFields?: string[];
      /** @description What was assumed in reading the file */
      notes?: string[];
    };
    NetRate: {
      /** @description Positive gains */
      ppm: number;
      /** @description One standard deviation of that */
      sigmaPpm: number;
      sPerDay: number;
    };
    /** @description error = (ec2 x (hotC - T) + ec1) x (T - coldC) + errorColdC. All five go into a profile's `sensor`; the ends may be left out only if the request named the `part` */
    An1001Coefficients: {
      ec2: number;
      ec1: number;
      errorColdC: number;
      coldC: number;
      hotC: number;
    };
    An942Function: {
      bits: number;
      /** @description The code of each end point */
      inputs: number[];
      endPoints: number[];
      /** @description The end points, counted from 0, whose output does not fit 0 to 65535 */
      clamped: number[];
      /** @description The end points as lines of the note's include file */
      listing: string[];
      /** @description Of the integer evaluation, in counts, over every code at which the function was given */
      maxError: number;
      atCode: number;
      /** @description For `codes`, exact to the bit */
      outputs: number[];
    };
    An942Table: {
      bits: number;
      zeroC: number;
      /** @description An output stands for zeroC + output / countsPerC */
      countsPerC: number;
      endPoints: number[];
      /** @description Of the integer evaluation, over every code from `minC` to `maxC` */
      maxErrorC: number;
      atCode: number;
      /** @description For `codes`, exact to the bit */
      outputs: number[];
    };
    PolynomialFit: {
      /** @description Lowest power first: A0, A1, ... */
      coefficients: number[];
      /** @description Fitted minus given, in the points' order */
      residuals: number[];
      maxError: number;
      rmsError: number;
      rSquared: number;
    };
    UnitCrystalInput: {
      /** @default 25 */
      turnoverC?: number;
      /** @description -0.034 unless given, or 0 on a part that compensates temperature itself */
      curvaturePpmPerC2?: number;
      /**
       * @description This unit's error at `tempC`
       * @default 0
       */
      errorPpm?: number;
      /** @description The turnover unless given */
      tempC?: number;
    };
    SensorLineCalibration: {
      /** @description To register as the device's `factory.sensor` */
      factory: components['schemas']['SensorFactory'];
      section: components['schemas']['SensorSection'];
      /** @description What the new constants read at each point, minus its temperature */
      residualsC: number[];
      maxErrorC: number;
      /** @description Why `section` would misread in firmware, if it would */
      warnings: string[];
    };
    SensorConversion: {
      tempC: number;
      /** @description Unrounded, and held to the ADC's range */
      adc: number;
      /** @description The nearest that the sensor can give */
      code: number;
      /** @description The temperature lies beyond the ADC's range */
      saturated: boolean;
      /** @description A thermistor's resistance */
      ohms?: number;
    };
    LookupTable: {
      startC: number;
      stepC: number;
      /** @description The reading at each temperature */
      values: number[];
      /** @description When firmware takes the nearest entry */
      nearest: {
        maxErrorC: number;
        atC: number;
      };
      /** @description When firmware draws a straight line between two entries */
      interpolated: {
        maxErrorC: number;
        atC: number;
      };
    };
    TsCheck: {
      cold: components['schemas']['TripLimit'];
      hot: components['schemas']['TripLimit'];
      /** @description Cool, warm and exit thresholds, if given */
      others: {
        coldExit?: components['schemas']['TripBand'];
        cool?: components['schemas']['TripBand'];
        coolExit?: components['schemas']['TripBand'];
        warm?: components['schemas']['TripBand'];
        warmExit?: components['schemas']['TripBand'];
        hotExit?: components['schemas']['TripBand'];
      };
      setting?: components['schemas']['ChargerSetting'];
      /** @description What selects `setting` */
      writes: components['schemas']['RegisterWrite'][];
      /** @description Whether the worst case stays inside `window` */
      withinWindow?: boolean;
    };
    TripLimit: {
      minC: number;
      typC: number;
      maxC: number;
      /** @description The thermistor's resistance at the trip */
      minOhms: number;
      maxOhms: number;
    };
    TsCurve: {
      /** @description The pin over every corner of bias, resistors and thermistor, with an ideal current source */
      points: {
        tempC: number;
        volts: components['schemas']['TsVolts'];
      }[];
      thresholds: {
        /** @enum {string} */
        name: 'cold' | 'coldExit' | 'cool' | 'coolExit' | 'warm' | 'warmExit' | 'hot' | 'hotExit';
        volts: components['schemas']['TsVolts'];
        trip: components['schemas']['TripBand'];
      }[];
      setting?: components['schemas']['ChargerSetting'];
    };
    TsVolts: {
      min: number;
      typ: number;
      max: number;
    };
    TsDesign: {
      seriesOhms: number;
      parallelOhms: number;
      /** @description The nearest standard values; a negligible series resistor is 0 */
      e96: {
        seriesOhms: number;
        parallelOhms: number;
      };
      targets: {
        cold: {
          tempC: number;
          ntcOhms: number;
          thresholdVolts: number;
          /** @description With the E96 resistors */
          pinVolts: number;
        };
        hot: {
          tempC: number;
          ntcOhms: number;
          thresholdVolts: number;
          /** @description With the E96 resistors */
          pinVolts: number;
        };
      };
      /** @description The worst case with the E96 resistors */
      check: components['schemas']['TsCheck'];
    };
    /** @description What each source of error costs at one temperature */
    TwoLevelBudget: {
      tempC: number;
      ohms: number;
      code: number;
      adcC: number;
      refC: number;
      gainC: number;
      loadingC: number;
      ntcC: number;
      /** @description Root sum of the squares of the five */
      totalC: number;
    };
  };
  responses: never;
  parameters: never;
  requestBodies: never;
  headers: never;
  pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
  getHealth: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @enum {string} */
            status: 'ok';
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getReadiness: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @enum {string} */
            status: 'ok';
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getStatus: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description Devices that the workers have yet to act on. At 0, calibrations and updates are current. */
            pendingDevices: number;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getMe: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            keyId: string;
            /** @enum {string} */
            role: 'admin' | 'operator' | 'viewer' | 'gateway';
            /** @description Null unless the key is that of a session */
            person: components['schemas']['Person'] | null;
            /** Format: date-time */
            expiresAt: string | null;
            tenant: {
              id: string;
              name: string;
              zone: string | null;
            };
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listTenants: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Tenant'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  createTenant: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewTenant'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            name: string;
            /** @description The IANA zone in which the console shows times; null is UTC */
            zone: string | null;
            /** @description Null keeps samples for ever */
            retentionDays: number | null;
            /** @description Null keeps updates, cleared alerts and imports for ever */
            historyRetentionDays: number | null;
            /** @description Null keeps audit entries for ever */
            auditRetentionDays: number | null;
            /** @description Null is the service's default; 0 is no limit */
            requestsPerMinute: number | null;
            /** Format: date-time */
            createdAt: string;
            /** @description An admin key, shown this once */
            key: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getTenant: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The tenant's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteTenant: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The tenant's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  limitTenant: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The tenant's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['TenantLimits'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listKeys: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Key'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  createKey: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewKey'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            /** @enum {string} */
            role: 'admin' | 'operator' | 'viewer' | 'gateway';
            /** @description The group that a gateway key is confined to */
            group: string | null;
            /** @description A label for people */
            name: string | null;
            /** Format: date-time */
            expiresAt: string | null;
            /** Format: date-time */
            createdAt: string;
            /** @description Shown this once */
            key: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getKey: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The key's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Key'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  revokeKey: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The key's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getIdentityProvider: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            provider: components['schemas']['IdentityProvider'] | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  putIdentityProvider: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /** @description What your people type on the sign-in page */
          organisation: string;
          /** @description The provider's issuer address */
          issuer: string;
          clientId: string;
          /** @description The address at which people open the console */
          consoleUrl: string;
          /** @description Unless given: `profile email`, and `groups` if the provider offers that scope */
          scopes?: string;
          /**
           * @description A name, or a path such as `realm_access.roles`
           * @default groups
           */
          groupsClaim?: string;
          /** @description The provider's groups that give each role. A person gets the most powerful of theirs. */
          roles: {
            admin?: string[];
            operator?: string[];
            viewer?: string[];
          };
          /**
           * @description How long a session lasts
           * @default 8
           */
          sessionHours?: number;
          /** @description If absent, the stored one stays. Null makes it a public client. */
          clientSecret?: string | null;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            provider: components['schemas']['IdentityProvider'];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteIdentityProvider: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  beginSignIn: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['SignInStart'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            authorizationUrl: string;
            /** @description Where the provider will send the browser back to */
            redirectUri: string;
            /** @description A secret to keep for the second step */
            verifier: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  finishSignIn: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['SignInAnswer'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            person: components['schemas']['Person'];
            /** @enum {string} */
            role: 'admin' | 'operator' | 'viewer';
            /** Format: date-time */
            createdAt: string;
            /** Format: date-time */
            expiresAt: string;
            /** @description Used as any other key; shown this once */
            key: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  signOut: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listSessions: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Session'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  endSession: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The session's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listSigningSecrets: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['SigningSecret'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  createSigningSecret: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewSigningSecret'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description Counted from 1 */
            generation: number;
            /** Format: date-time */
            createdAt: string;
            /** @description In hex, if the service made it; shown this once */
            secret?: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  issueDeviceKeys: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The secret's generation */
        generation: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          devices: string[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            keys: {
              /** @description The id whose bytes the key is derived from */
              device: string;
              /** @description 32 bytes, in hex */
              key: string;
              /** @description The generation that its updates are signed under, which may be another */
              signedUnder: number;
            }[];
            rejected: components['schemas']['RejectedRow'][];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listKeyHolders: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description The secret's generation */
        generation: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: {
              device: string;
              generation: number;
              /** @description It is not registered, or takes plain frames */
              waiting: boolean;
            }[];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rekeyDevices: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The secret's generation */
        generation: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          devices: string[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            accepted: number;
            /** @description The accepted ids that no device has yet, in case one is mistyped */
            unregistered: string[];
            rejected: components['schemas']['RejectedRow'][];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  retireSigningSecret: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The secret's generation */
        generation: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['Retirement'];
      };
    };
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getProfile: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Profile'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  putProfile: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          rtc: components['schemas']['RtcSettingsInput'];
          sensor?: components['schemas']['SensorSettingsInput'];
          charger?: components['schemas']['ChargerSettingsInput'];
          /** @description The binary form of updates. Plain frames, the default, have a checksum. Signed frames need a key in each device. */
          frames?:
            | {
                /** @enum {string} */
                format: 'plain';
              }
            | {
                /** @enum {string} */
                format: 'signed';
                /**
                 * @description The longest frame that the link carries
                 * @default 51
                 */
                maxBytes?: number;
              };
          /** @default {} */
          policy?: components['schemas']['PolicyInput'];
          /** @description Ignored */
          name?: string;
          /** @description Ignored */
          warnings?: string[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Profile'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteProfile: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  previewProfile: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          rtc: components['schemas']['RtcSettingsInput'];
          sensor?: components['schemas']['SensorSettingsInput'];
          charger?: components['schemas']['ChargerSettingsInput'];
          /** @description The binary form of updates. Plain frames, the default, have a checksum. Signed frames need a key in each device. */
          frames?:
            | {
                /** @enum {string} */
                format: 'plain';
              }
            | {
                /** @enum {string} */
                format: 'signed';
                /**
                 * @description The longest frame that the link carries
                 * @default 51
                 */
                maxBytes?: number;
              };
          /** @default {} */
          policy?: components['schemas']['PolicyInput'];
          /** @description Ignored */
          name?: string;
          /** @description Ignored */
          warnings?: string[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['ProfileChange'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listProfiles: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Profile'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getProfileCalibration: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['ProfileCalibration'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listDevices: {
    parameters: {
      query?: {
        /** @description Part of the id, the name or a label, in any case */
        search?: string;
        /** @description Only those with exactly this label */
        label?: string;
        /** @description Only those of this profile */
        profile?: string;
        /** @description Only those of this group */
        group?: string;
        /** @description Against the policy's tolerances */
        standing?: 'within' | 'outside' | 'unknown';
        /** @description Whether it has a `hold` */
        held?: boolean;
        /** @description Ids sort upward; the others put the worst first */
        sort?: 'id' | 'urgency' | 'offset' | 'rate';
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description Adds `total` to the answer */
        count?: boolean;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Device'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
            /** @description How many devices meet the filters, if `count` asks for it */
            total?: number;
            /** @description False if a search or a label finds more than `total` */
            totalIsExact?: boolean;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  registerDevices: {
    parameters: {
      query?: {
        map?: string[];
        unit?: string[];
        decimal?: 'point' | 'comma';
        delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
        encoding?: string;
        sheet?: string;
        headerLine?: number;
        profile?: string;
        existing?: 'update' | 'keep';
        dryRun?: 'true' | 'false';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewDevices'];
        'text/csv': string;
        'application/octet-stream': string;
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            created: number;
            updated: number;
            rejected: {
              /** @description Counted from 0 */
              index: number;
              /** @description The field at fault */
              field: string;
              message: string;
              /** @description In the file, from 1 */
              line?: number;
              /** @description From 1; absent where no one cell is at fault */
              column?: number;
            }[];
            /** @description Fields or columns that were sent and mean nothing here */
            ignoredFields?: string[];
            /** @description What was assumed in reading the file */
            notes?: string[];
            /** @description Of a file, in a dry run */
            preview?: components['schemas']['FilePreview'];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getDevice: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteDevice: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getCalibration: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Calibration'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  previewUpdate: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Preview'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  pinDevices: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['DeviceSelection'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  releaseDevices: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['DeviceSelection'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteDevices: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['DeviceSelection'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  pinDevice: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rollBackDevice: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  releaseDevice: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  approveCharger: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  approveChargers: {
    parameters: {
      query?: {
        /** @description Give the answer, but change nothing */
        dryRun?: boolean;
      };
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            approved: number;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  postTelemetry: {
    parameters: {
      query?: {
        map?: string[];
        unit?: string[];
        decimal?: 'point' | 'comma';
        delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
        encoding?: string;
        sheet?: string;
        headerLine?: number;
        zone?: string;
        dateOrder?: 'dmy' | 'mdy' | 'ymd';
        repeatedHour?: 'earlier' | 'later' | 'in-order';
        start?: string;
        device?: string;
        dryRun?: 'true' | 'false';
        replace?: 'true' | 'false';
        registerIn?: string;
        import?: 'new' | string;
        importName?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          samples: {
            device: string;
            /**
             * Format: date-time
             * @description True time of the reading
             */
            at: string;
            /** @description Device clock minus true time */
            offsetMs?: number;
            /** @description Of the request that read the clock. Half of it is taken off `deviceTime`, never off `offsetMs`. */
            roundTripMs?: number;
            /**
             * @description The meter distrusts its clock: the offset is kept out of the fit
             * @enum {string}
             */
            clockStatus?: 'invalid' | 'doubtful';
            /** @description Temperature as the device computed it */
            tempC?: number;
            /** @description Raw sensor code */
            adc?: number;
            /** @description Supply volts */
            vdd?: number;
            /** @description A trusted temperature at that moment */
            refTempC?: number;
            /** @description The bare crystal's error, measured directly */
            errorPpm?: number;
            /** @description Someone else moved the clock by this much */
            stepMs?: number;
            /** @description The clock was moved by an unknown amount */
            clockReset?: boolean;
            /** @description The update in force; 0 for none */
            configVersion?: number;
            /** @description The charger's TS pin */
            tsVolts?: number;
            /** @enum {string} */
            chargerZone?: 'cold' | 'cool' | 'normal' | 'warm' | 'hot';
            /** @description What the trim registers held at `at`, by name, such as `{"OSCTRIM":148}` */
            registers?: {
              [key: string]: number;
            };
            /** @description `stepMs` was added to the clock as it is, and is no estimate of what a setting did */
            stepIsExact?: boolean;
            /** @description The device's clock, in place of `offsetMs`: RFC 3339, DSMR's YYMMDDhhmmssX, or a DLMS date-time as hex */
            deviceTime?: string;
          }[];
        };
        'text/csv': string;
        'application/octet-stream': string;
      };
    };
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['IngestResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listSamples: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description Included */
        from?: string;
        /** @description Not included */
        to?: string;
      };
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Sample'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteSamples: {
    parameters: {
      query?: {
        /** @description Included. Without it, from the first sample. */
        from?: string;
        /** @description Not included. Without it, to the last sample. */
        to?: string;
        /** @description Give the answer, but change nothing */
        dryRun?: 'true' | 'false';
      };
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            deleted: number;
            /** @description Present if retention had deleted some of them already */
            note?: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  replaceDevice: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['ReplacementInput'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  undoReplacement: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceDetail'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listImports: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Import'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  importFile: {
    parameters: {
      query?: {
        map?: string[];
        unit?: string[];
        decimal?: 'point' | 'comma';
        delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
        encoding?: string;
        sheet?: string;
        headerLine?: number;
        zone?: string;
        dateOrder?: 'dmy' | 'mdy' | 'ymd';
        repeatedHour?: 'earlier' | 'later' | 'in-order';
        start?: string;
        device?: string;
        profile?: string;
        kind?: 'samples' | 'devices';
        replace?: 'true' | 'false';
        importName?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'text/csv': string;
        'application/octet-stream': string;
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/x-ndjson': components['schemas']['ImportProgress'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  undoImport: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The import's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Import'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  pullUpdates: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description Only those of this device */
        device?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Update'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  postAcks: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['Acks'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            accepted: number;
            rejected: components['schemas']['RejectedRow'][];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  pullFrames: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description Only those of this device */
        device?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['FramedUpdate'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
            /** @description Due updates of this page that cannot be framed. They are not put in doubt. */
            unframed: components['schemas']['UnframedUpdate'][];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listUpdates: {
    parameters: {
      query?: {
        /** @description Only those of this device */
        device?: string;
        /** @description Those of this profile's current rollout */
        profile?: string;
        state?:
          | 'awaiting-approval'
          | 'due'
          | 'replaced'
          | 'withdrawn'
          | 'timed-out'
          | 'failed'
          | 'applied'
          | 'mismatched'
          | 'rejected';
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['UpdateRecord'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getUpdate: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The update's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description What an ack names it by */
            id: string;
            device: string;
            /** @description A device applies a version at most once, and ignores lower ones */
            version: number;
            rtc: components['schemas']['RtcSection'];
            sensor?: components['schemas']['SensorSection'];
            charger?: components['schemas']['ChargerSection'];
            /** @description A one-off move of the clock, forward if positive; absent for none */
            shiftMs?: number;
            shiftWindow?: components['schemas']['ShiftWindow'];
            /**
             * @description `plan` follows from a calibration; `restore` goes back to an earlier state
             * @enum {string}
             */
            kind: 'plan' | 'restore';
            /** @enum {string} */
            state:
              | 'awaiting-approval'
              | 'due'
              | 'replaced'
              | 'withdrawn'
              | 'timed-out'
              | 'failed'
              | 'applied'
              | 'mismatched'
              | 'rejected';
            /** @description Why it was sent */
            reason: string;
            /** @description Pulled and not answered, so it may take effect at any time */
            inDoubt: boolean;
            /**
             * Format: date-time
             * @description Wall time
             */
            createdAt: string;
            /**
             * Format: date-time
             * @description The device's data time when it was made
             */
            plannedAt: string | null;
            /**
             * Format: date-time
             * @description When it took effect; without an ack, the latest that it can have
             */
            appliedAt: string | null;
            /** @description How often it was acked as `failed` */
            failedAttempts: number;
            /** @description The ack's `reason`, or how the read-back differed */
            failure: string | null;
            /**
             * @description Null while the data cannot tell
             * @enum {string|null}
             */
            verdict: 'verified' | 'ineffective' | null;
            /** @description What was measured */
            verdictReason: string | null;
            calibration: components['schemas']['Calibration'];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  approveUpdate: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The update's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['UpdateRecord'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listRollouts: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Rollout'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getRollout: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Rollout'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getRolloutProgress: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['RolloutProgress'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  pauseRollout: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Rollout'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  resumeRollout: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Rollout'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  widenRollout: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Rollout'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  approveRollout: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Rollout'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rollBackRollout: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        profile: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Rollout'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listAlerts: {
    parameters: {
      query?: {
        /** @description Only those of this device */
        device?: string;
        /** @description Only those of this profile and its devices */
        profile?: string;
        /** @description Only those of this group's devices */
        group?: string;
        /** @description Whether the alert belongs to no group */
        ungrouped?: boolean;
        /** @description Only those of this type */
        type?: string;
        severity?: 'info' | 'warning' | 'critical';
        /** @description Whether it is snoozed now */
        snoozed?: boolean;
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description `active` is open or acknowledged */
        status?: 'active' | 'open' | 'acknowledged' | 'cleared' | 'all';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Alert'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  countAlerts: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: {
              type: string;
              /** @enum {string} */
              severity: 'info' | 'warning' | 'critical';
              open: number;
              acknowledged: number;
            }[];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listAlertCauses: {
    parameters: {
      query?: {
        /** @description Only those of this device */
        device?: string;
        /** @description Only those of this profile and its devices */
        profile?: string;
        /** @description Only those of this group's devices */
        group?: string;
        /** @description Whether the alert belongs to no group */
        ungrouped?: boolean;
        /** @description Only those of this type */
        type?: string;
        severity?: 'info' | 'warning' | 'critical';
        /** @description Whether it is snoozed now */
        snoozed?: boolean;
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description `active` is open or acknowledged */
        status?: 'active' | 'open' | 'acknowledged' | 'cleared' | 'all';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['AlertCause'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  acknowledgeAlerts: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['AlertSelection'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  snoozeAlerts: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['AlertSnooze'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  noteAlerts: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['AlertSelection'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  clearAlerts: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['AlertSelection'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['BulkResult'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getAlert: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The alert's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Alert'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  acknowledgeAlert: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The alert's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Alert'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  clearAlert: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The alert's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Alert'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listAudit: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description Only those of this device */
        device?: string;
        /** @description Only those of this profile */
        profile?: string;
        action?: string;
        actor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['AuditEntry'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getOwnTenant: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  changeOwnTenant: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['TenantSettings'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Tenant'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  exportOwnTenant: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/x-ndjson': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listWebhooks: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Webhook'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  createWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['NewWebhook'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            url: string;
            /** @description Null is every type */
            types:
              | (
                  | 'clock-offset'
                  | 'clock-offset-forecast'
                  | 'clock-drift'
                  | 'clock-drift-forecast'
                  | 'clock-time-zone'
                  | 'clock-gps-time'
                  | 'clock-gps-rollover'
                  | 'clock-dlms-setting'
                  | 'clock-resynced'
                  | 'clock-stopped'
                  | 'mains-clock'
                  | 'built-in-compensation'
                  | 'reference-step'
                  | 'crystal-outlier'
                  | 'trim-saturated'
                  | 'trim-ineffective'
                  | 'trim-gain'
                  | 'trim-lost'
                  | 'shift-ineffective'
                  | 'update-failed'
                  | 'rollout-stopped'
                  | 'rollout-stalled'
                  | 'sensor-constants'
                  | 'sensor-fault'
                  | 'charger-window'
                  | 'charger-mismatch'
                  | 'charger-reset'
                  | 'data-leap'
                  | 'device-silent'
                  | 'refit-failed'
                )[]
              | null;
            /** @enum {string} */
            minSeverity: 'info' | 'warning' | 'critical';
            /** Format: date-time */
            createdAt: string;
            /** @description Null while deliveries are sent */
            disabled: {
              /** Format: date-time */
              at: string;
              reason: string;
            } | null;
            /**
             * Format: date-time
             * @description Until when a secret from before a rotation signs too
             */
            oldSecretUntil: string | null;
            /** @description Signs each delivery as Standard Webhooks describes; shown this once */
            secret: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Webhook'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  changeWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['WebhookChoice'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Webhook'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listDeliveries: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['WebhookDelivery'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  testWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  resendDelivery: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
        /** @description The delivery's id */
        deliveryId: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['WebhookDelivery'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  enableWebhook: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Webhook'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rotateWebhookSecret: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The webhook's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['SecretRotation'];
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            url: string;
            /** @description Null is every type */
            types:
              | (
                  | 'clock-offset'
                  | 'clock-offset-forecast'
                  | 'clock-drift'
                  | 'clock-drift-forecast'
                  | 'clock-time-zone'
                  | 'clock-gps-time'
                  | 'clock-gps-rollover'
                  | 'clock-dlms-setting'
                  | 'clock-resynced'
                  | 'clock-stopped'
                  | 'mains-clock'
                  | 'built-in-compensation'
                  | 'reference-step'
                  | 'crystal-outlier'
                  | 'trim-saturated'
                  | 'trim-ineffective'
                  | 'trim-gain'
                  | 'trim-lost'
                  | 'shift-ineffective'
                  | 'update-failed'
                  | 'rollout-stopped'
                  | 'rollout-stalled'
                  | 'sensor-constants'
                  | 'sensor-fault'
                  | 'charger-window'
                  | 'charger-mismatch'
                  | 'charger-reset'
                  | 'data-leap'
                  | 'device-silent'
                  | 'refit-failed'
                )[]
              | null;
            /** @enum {string} */
            minSeverity: 'info' | 'warning' | 'critical';
            /** Format: date-time */
            createdAt: string;
            /** @description Null while deliveries are sent */
            disabled: {
              /** Format: date-time */
              at: string;
              reason: string;
            } | null;
            /**
             * Format: date-time
             * @description Until when a secret from before a rotation signs too
             */
            oldSecretUntil: string | null;
            /** @description Signs each delivery as Standard Webhooks describes; shown this once */
            secret: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listIntegrations: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Integration'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  createIntegration: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['IntegrationSettingsInput'];
      };
    };
    responses: {
      /** @description Success */
      201: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            /** @enum {string} */
            type: 'chirpstack' | 'things-stack' | 'mqtt';
            name?: string;
            /** @description The profile that new devices join */
            profile?: string;
            /** @description Confines the integration to this group, which new devices join */
            group?: string;
            /**
             * @description Register an unknown device when it sends a reading
             * @default false
             */
            autoRegister: boolean;
            /**
             * @description The most devices that it registers
             * @default 10000
             */
            maxDevices: number;
            /**
             * @description For a sample's field, the member of the decoded payload that holds it. `a.b` is a member of `a`
             * @default {}
             */
            fields: {
              /** deviceTime */
              deviceTime?: string;
              /** offsetMs */
              offsetMs?: string;
              /** clockStatus */
              clockStatus?: string;
              /** tempC */
              tempC?: string;
              /** adc */
              adc?: string;
              /** vdd */
              vdd?: string;
              /** refTempC */
              refTempC?: string;
              /** errorPpm */
              errorPpm?: string;
              /** stepMs */
              stepMs?: string;
              /** clockReset */
              clockReset?: string;
              /** configVersion */
              configVersion?: string;
              /** tsVolts */
              tsVolts?: string;
              /** chargerZone */
              chargerZone?: string;
              /** registers */
              registers?: string;
              /** stepIsExact */
              stepIsExact?: string;
            };
            /**
             * @description The LoRaWAN port of Trimtab's own uplinks and updates
             * @default 188
             */
            port: number;
            /**
             * @description Who answers TS003 requests
             * @default network
             * @enum {string}
             */
            clockSync: 'network' | 'trimtab';
            /**
             * @description The most that are queued for one device in any 24 hours; 0 sends none
             * @default 10
             */
            downlinksPerDay: number;
            api?: {
              /**
               * @description ChirpStack's gRPC address, which is that of its web page, or that of The Things Stack's cluster
               * @example https://lorawan.example.com
               */
              url: string;
              /**
               * @description Empty a device's queue of an outdated update, if it holds nobody else's downlinks
               * @default true
               */
              clearsQueue: boolean;
            };
            broker?: {
              /** @example mqtts://broker.example.com:8883 */
              url: string;
              /**
               * @description Whose topics and messages the broker carries
               * @default trimtab
               * @enum {string}
               */
              topics: 'trimtab' | 'chirpstack' | 'things-stack';
              /** @description The first levels of Trimtab's own topics (`trimtab`), or the server's application (every one) */
              scope?: string;
              /**
               * @description More than one share the messages, which needs a broker with shared subscriptions
               * @default 1
               */
              connections: number;
              username?: string;
              /**
               * Format: pem
               * @description In PEM: who signs the broker's certificate
               */
              ca?: string;
              /**
               * Format: pem
               * @description In PEM: the client's certificate
               */
              certificate?: string;
            };
            /** Format: date-time */
            createdAt: string;
            /** @description How many devices it has registered */
            registeredDevices: number;
            /** @description Devices whose downlinks the workers have yet to see to */
            waitingDevices: number;
            /** @description Its events since it was made, by outcome */
            counters: {
              stored: number;
              duplicate: number;
              ignored: number;
              partial: number;
              dropped: number;
              queued: number;
              withdrawn: number;
              held: number;
              failed: number;
            };
            /** @description To its broker; empty without one */
            connections: components['schemas']['BrokerConnection'][];
            warnings: string[];
            /** @description Posts this integration's events and does nothing else; shown this once */
            key: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getIntegration: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The integration's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Integration'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteIntegration: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The integration's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  changeIntegration: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The integration's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          [key: string]: unknown;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['Integration'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rotateIntegrationKey: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The integration's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            id: string;
            /** @enum {string} */
            type: 'chirpstack' | 'things-stack' | 'mqtt';
            name?: string;
            /** @description The profile that new devices join */
            profile?: string;
            /** @description Confines the integration to this group, which new devices join */
            group?: string;
            /**
             * @description Register an unknown device when it sends a reading
             * @default false
             */
            autoRegister: boolean;
            /**
             * @description The most devices that it registers
             * @default 10000
             */
            maxDevices: number;
            /**
             * @description For a sample's field, the member of the decoded payload that holds it. `a.b` is a member of `a`
             * @default {}
             */
            fields: {
              /** deviceTime */
              deviceTime?: string;
              /** offsetMs */
              offsetMs?: string;
              /** clockStatus */
              clockStatus?: string;
              /** tempC */
              tempC?: string;
              /** adc */
              adc?: string;
              /** vdd */
              vdd?: string;
              /** refTempC */
              refTempC?: string;
              /** errorPpm */
              errorPpm?: string;
              /** stepMs */
              stepMs?: string;
              /** clockReset */
              clockReset?: string;
              /** configVersion */
              configVersion?: string;
              /** tsVolts */
              tsVolts?: string;
              /** chargerZone */
              chargerZone?: string;
              /** registers */
              registers?: string;
              /** stepIsExact */
              stepIsExact?: string;
            };
            /**
             * @description The LoRaWAN port of Trimtab's own uplinks and updates
             * @default 188
             */
            port: number;
            /**
             * @description Who answers TS003 requests
             * @default network
             * @enum {string}
             */
            clockSync: 'network' | 'trimtab';
            /**
             * @description The most that are queued for one device in any 24 hours; 0 sends none
             * @default 10
             */
            downlinksPerDay: number;
            api?: {
              /**
               * @description ChirpStack's gRPC address, which is that of its web page, or that of The Things Stack's cluster
               * @example https://lorawan.example.com
               */
              url: string;
              /**
               * @description Empty a device's queue of an outdated update, if it holds nobody else's downlinks
               * @default true
               */
              clearsQueue: boolean;
            };
            broker?: {
              /** @example mqtts://broker.example.com:8883 */
              url: string;
              /**
               * @description Whose topics and messages the broker carries
               * @default trimtab
               * @enum {string}
               */
              topics: 'trimtab' | 'chirpstack' | 'things-stack';
              /** @description The first levels of Trimtab's own topics (`trimtab`), or the server's application (every one) */
              scope?: string;
              /**
               * @description More than one share the messages, which needs a broker with shared subscriptions
               * @default 1
               */
              connections: number;
              username?: string;
              /**
               * Format: pem
               * @description In PEM: who signs the broker's certificate
               */
              ca?: string;
              /**
               * Format: pem
               * @description In PEM: the client's certificate
               */
              certificate?: string;
            };
            /** Format: date-time */
            createdAt: string;
            /** @description How many devices it has registered */
            registeredDevices: number;
            /** @description Devices whose downlinks the workers have yet to see to */
            waitingDevices: number;
            /** @description Its events since it was made, by outcome */
            counters: {
              stored: number;
              duplicate: number;
              ignored: number;
              partial: number;
              dropped: number;
              queued: number;
              withdrawn: number;
              held: number;
              failed: number;
            };
            /** @description To its broker; empty without one */
            connections: components['schemas']['BrokerConnection'][];
            warnings: string[];
            /** @description Posts this integration's events and does nothing else; shown this once */
            key: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listEvents: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description Only those with this outcome */
        outcome?:
          | 'stored'
          | 'duplicate'
          | 'ignored'
          | 'partial'
          | 'dropped'
          | 'queued'
          | 'withdrawn'
          | 'held'
          | 'failed';
      };
      header?: never;
      path: {
        /** @description The integration's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['IntegrationEvent'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  postEvent: {
    parameters: {
      query?: {
        /** @description ChirpStack's type of event */
        event?: string;
        /** @description For the type `mqtt`: the topic of the message */
        topic?: string;
      };
      header?: never;
      path: {
        /** @description The integration's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          [key: string]: unknown;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /**
             * @description Of a message: `stored`, `duplicate`, `ignored` (of no use), `partial` (some of it was refused) or `dropped`. Of downlinks: `queued`, `withdrawn`, `held` or `failed`
             * @enum {string}
             */
            outcome:
              | 'stored'
              | 'duplicate'
              | 'ignored'
              | 'partial'
              | 'dropped'
              | 'queued'
              | 'withdrawn'
              | 'held'
              | 'failed';
            detail: string;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getMetrics: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/plain': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listParts: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        kind?: 'rtc' | 'sensor' | 'charger';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['Part'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
            /** @description A profile's `policy` section */
            policy: components['schemas']['JsonSchema'];
            /** @description A whole profile, with any part */
            profile: components['schemas']['JsonSchema'];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  timeOfUseReport: {
    parameters: {
      query?: {
        /** @description An RFC 3339 time, or a date: its start in the report's zone, which is UTC unless it has another */
        from?: string;
        /** @description As `from`. The newest sample's time unless given. */
        to?: string;
        /** @description Only the devices of this profile */
        profile?: string;
        /** @description Only the devices of this group */
        group?: string;
        /** @description A `Tariff` as JSON text */
        tariff?: string;
        /** @description The name of a saved tariff */
        savedTariff?: string;
        /** @description For dates, if there is no tariff. Otherwise the tariff's zone counts. */
        zone?: string;
        /** @description Lists only these meters; the totals still cover all. `not-within` is outside or unknown. */
        standing?: 'within' | 'outside' | 'unknown' | 'not-within';
        /** @description The most meters in JSON; CSV lists all */
        limit?: number;
        /** @description JSON unless `Accept` asks for text/csv */
        format?: 'json' | 'csv';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['TimeOfUseReport'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  fleetReport: {
    parameters: {
      query?: {
        /** @description An RFC 3339 time, or a date: its start in the report's zone, which is UTC unless it has another */
        from?: string;
        /** @description As `from`. The newest sample's time unless given. */
        to?: string;
        /** @description Only the devices of this profile */
        profile?: string;
        /** @description Only the devices of this group */
        group?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['FleetReport'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  syncPlan: {
    parameters: {
      query?: {
        /** @description How far to look ahead, in data time; 0 lists what is due already */
        days?: number;
        /** @description The time that selects and orders the devices: the expected one, or the cautious one */
        by?: 'outsideAt' | 'setBy';
        /** @description Only the devices of this profile */
        profile?: string;
        /** @description Only the devices of this group */
        group?: string;
        /** @description The most items on a page; CSV lists all */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description JSON unless `Accept` asks for text/csv */
        format?: 'json' | 'csv';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['SyncPlanItem'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deviceHistory: {
    parameters: {
      query?: {
        /** @description An RFC 3339 time, or a date: its start in the report's zone, which is UTC unless it has another */
        from?: string;
        /** @description As `from`. The newest sample's time unless given. */
        to?: string;
        /** @description The most points in each series */
        points?: number;
      };
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['DeviceHistory'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listIssuedReports: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['IssuedReport'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  issueReport: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': components['schemas']['ReportOrderInput'];
      };
    };
    responses: {
      /** @description Success */
      202: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['IssuedReport'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getIssuedReport: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The report's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['IssuedReport'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listIssuedMeters: {
    parameters: {
      query?: {
        /** @description Lists only these meters; the totals still cover all. `not-within` is outside or unknown. */
        standing?: 'within' | 'outside' | 'unknown' | 'not-within';
        /** @description The most items on a page; CSV lists all */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
        /** @description JSON unless `Accept` asks for text/csv */
        format?: 'json' | 'csv';
      };
      header?: never;
      path: {
        /** @description The report's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['MeterReport'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getIssuedDocument: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The report's id */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/x-ndjson': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getTariff: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The tariff's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SavedTariff'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  putTariff: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The tariff's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          zone: string;
          /** @description Only a label */
          currency?: string;
          /** @description A meter's typical load: one figure, or one for each local hour */
          loadKw: number | number[];
          /** @description The first that covers a moment applies. Together they must cover the week. */
          bands: {
            /** @description Entries with one name are one band, and must have one price */
            name: string;
            pricePerKwh: number;
            /** @description The days on which it starts; all unless given */
            days?: ('mon' | 'tue' | 'wed' | 'thu' | 'fri' | 'sat' | 'sun')[];
            /** @default 00:00 */
            from?: string;
            /**
             * @description Not included. A time before `from` lies on the next day.
             * @default 24:00
             */
            to?: string;
          }[];
          /** @description Ignored */
          name?: string;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SavedTariff'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  deleteTariff: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The tariff's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      204: {
        headers: {
          [name: string]: unknown;
        };
        content?: never;
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  listTariffs: {
    parameters: {
      query?: {
        /** @description The most items on a page */
        limit?: number;
        /** @description The `next` of the page before */
        cursor?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            items: components['schemas']['SavedTariff'][];
            /** @description The cursor of the next page; null on the last */
            next: string | null;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  previewImport: {
    parameters: {
      query?: {
        map?: string[];
        unit?: string[];
        decimal?: 'point' | 'comma';
        delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
        encoding?: string;
        sheet?: string;
        headerLine?: number;
        zone?: string;
        dateOrder?: 'dmy' | 'mdy' | 'ymd';
        repeatedHour?: 'earlier' | 'later' | 'in-order';
        start?: string;
        device?: string;
        profile?: string;
        kind?: 'samples' | 'devices';
        replace?: 'true' | 'false';
        importName?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'text/csv': string;
        'application/octet-stream': string;
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            preview: components['schemas']['FilePreview'];
            /** @description Of the first 10,000 rows; null while there are questions */
            outcome: components['schemas']['ImportOutcome'] | null;
            /** @description Those were all the rows */
            complete: boolean;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  exportDevices: {
    parameters: {
      query?: {
        /** @description Part of the id, the name or a label, in any case */
        search?: string;
        /** @description Only those with exactly this label */
        label?: string;
        /** @description Only those of this profile */
        profile?: string;
        /** @description Only those of this group */
        group?: string;
        /** @description Against the policy's tolerances */
        standing?: 'within' | 'outside' | 'unknown';
        /** @description Whether it has a `hold` */
        held?: boolean;
        /** @description Ids sort upward; the others put the worst first */
        sort?: 'id' | 'urgency' | 'offset' | 'rate';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/csv': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  exportSamples: {
    parameters: {
      query?: {
        /** @description Part of the id, the name or a label, in any case */
        search?: string;
        /** @description Only those with exactly this label */
        label?: string;
        /** @description Only those of this profile */
        profile?: string;
        /** @description Only those of this group */
        group?: string;
        /** @description Against the policy's tolerances */
        standing?: 'within' | 'outside' | 'unknown';
        /** @description Whether it has a `hold` */
        held?: boolean;
        /** @description Ids sort upward; the others put the worst first */
        sort?: 'id' | 'urgency' | 'offset' | 'rate';
        /** @description Only those of this device, whatever the other filters say */
        device?: string;
        /** @description Included */
        from?: string;
        /** @description Not included */
        to?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/csv': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  exportCalibrations: {
    parameters: {
      query?: {
        /** @description Part of the id, the name or a label, in any case */
        search?: string;
        /** @description Only those with exactly this label */
        label?: string;
        /** @description Only those of this profile */
        profile?: string;
        /** @description Only those of this group */
        group?: string;
        /** @description Against the policy's tolerances */
        standing?: 'within' | 'outside' | 'unknown';
        /** @description Whether it has a `hold` */
        held?: boolean;
        /** @description Ids sort upward; the others put the worst first */
        sort?: 'id' | 'urgency' | 'offset' | 'rate';
        /** @description Only those of this device, whatever the other filters say */
        device?: string;
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/csv': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  exportUpdates: {
    parameters: {
      query?: {
        /** @description Only those of this device */
        device?: string;
        /** @description Those of this profile's current rollout */
        profile?: string;
        state?:
          | 'awaiting-approval'
          | 'due'
          | 'replaced'
          | 'withdrawn'
          | 'timed-out'
          | 'failed'
          | 'applied'
          | 'mismatched'
          | 'rejected';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/csv': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  exportAlerts: {
    parameters: {
      query?: {
        /** @description Only those of this device */
        device?: string;
        /** @description Only those of this profile and its devices */
        profile?: string;
        /** @description Only those of this group's devices */
        group?: string;
        /** @description Whether the alert belongs to no group */
        ungrouped?: boolean;
        /** @description Only those of this type */
        type?: string;
        severity?: 'info' | 'warning' | 'critical';
        /** @description Whether it is snoozed now */
        snoozed?: boolean;
        /** @description `active` is open or acknowledged */
        status?: 'active' | 'open' | 'acknowledged' | 'cleared' | 'all';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/csv': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  fitNtc: {
    parameters: {
      query?: {
        map?: string[];
        unit?: string[];
        decimal?: 'point' | 'comma';
        delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
        encoding?: string;
        sheet?: string;
        r25?: number;
        dryRun?: 'true' | 'false';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          points: {
            tempC: number;
            ohms: number;
          }[];
        };
        'text/csv': string;
        'application/octet-stream': string;
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json':
            | components['schemas']['NtcFit']
            | {
                preview: components['schemas']['FilePreview'];
              };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  fitClockLog: {
    parameters: {
      query?: {
        map?: string[];
        unit?: string[];
        decimal?: 'point' | 'comma';
        delimiter?: 'tab' | 'semicolon' | 'pipe' | 'comma' | 'spaces';
        encoding?: string;
        sheet?: string;
        headerLine?: number;
        zone?: string;
        dateOrder?: 'dmy' | 'mdy' | 'ymd';
        repeatedHour?: 'earlier' | 'later' | 'in-order';
        start?: string;
        device?: string;
        part?: string;
        mode?: 'fixed' | 'table';
        resolutionMs?: number;
        trim?: string;
        settings?: string;
        inForcePpm?: number;
        dryRun?: 'true' | 'false';
      };
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'text/csv': string;
        'application/octet-stream': string;
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json':
            | components['schemas']['ClockFit']
            | {
                preview: components['schemas']['FilePreview'];
              };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getDeviceHeader: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The device's id, percent-encoded */
        id: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/x-c': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  getProfileHeader: {
    parameters: {
      query?: never;
      header?: never;
      path: {
        /** @description The profile's name, percent-encoded */
        name: string;
      };
      cookie?: never;
    };
    requestBody?: never;
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'text/x-c': string;
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  an1001Coefficients: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          cold: {
            tempC: number;
            /** @description Reading minus true temperature */
            errorC: number;
          };
          middle: {
            tempC: number;
            /** @description Reading minus true temperature */
            errorC: number;
          };
          hot: {
            tempC: number;
            /** @description Reading minus true temperature */
            errorC: number;
          };
          /**
           * @description Gives the coefficients for this part's own ends, as its firmware holds them
           * @enum {string}
           */
          part?: 'mcp9700' | 'mcp9701' | 'mcp9800';
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['An1001Coefficients'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  an942Function: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description The input's resolution
           * @default 10
           * @enum {number}
           */
          bits?: 10 | 12 | 14;
          /** @description The wanted output at each end point, as in the note's spreadsheet */
          values?: number[];
          /** @description Instead: the function at any codes. Straight lines join them, and the outer two run on */
          points?: {
            code: number;
            output: number;
          }[];
          /** @description Instead: a polynomial in the code, A0 first */
          coefficients?: number[];
          /**
           * @description Codes to evaluate as firmware would
           * @default []
           */
          codes?: number[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['An942Function'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  an942Table: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          sensor: components['schemas']['SensorSettingsInput'];
          factory?: components['schemas']['SensorFactoryInput'];
          /** @description Supply volts, where the code depends on them */
          vdd?: number;
          /** @default -40 */
          minC?: number;
          /** @default 85 */
          maxC?: number;
          /**
           * @description Codes to evaluate as firmware would
           * @default []
           */
          codes?: number[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['An942Table'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  betaFit: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          points: components['schemas']['ThermistorPointInput'][];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description Ohms at 25 C */
            r25: number;
            /** @description Kelvins */
            beta: number;
            maxErrorC: number;
            rmsErrorC: number;
            /** @description The curve's temperature minus the given one, in the points' order */
            residualsC: number[];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  polynomialFit: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /** @description For a sensor, x is its volts, ohms or code, and y the temperature */
          points: {
            x: number;
            y: number;
          }[];
          /** @default 4 */
          degree?: number;
          /** @description Rounds the coefficients before the residuals are taken */
          significantDigits?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['PolynomialFit'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rcCounter: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          nominalHz: number;
          /**
           * @description nerr: what latency may add to a count
           * @default 10
           */
          captureErrorCounts?: number;
          /** @description The wanted nerr / n; or give `crystalCycles` */
          maxErrorPct?: number;
          /** @description m: the length of a measurement, in cycles of the crystal */
          crystalCycles?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description m: the length of a measurement, in cycles of the crystal */
            crystalCycles: number;
            /** @description n: what the oscillator counts at its nominal frequency */
            counts: number;
            /** @description nerr / n */
            errorPct: number;
            durationMs: number;
            /** @description How fast the oscillator may run before its 16-bit timer overflows */
            headroomPct: number;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rcTable: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description Their trims have 5 and 6 bits; a higher trim is faster
           * @enum {string}
           */
          oscillator: 'osc3' | 'iosc';
          nominalHz: number;
          /** @description At each temperature, two trims or more */
          measurements: {
            tempC: number;
            trim: number;
            frequencyHz: number;
          }[];
          /** @default 1 */
          stepC?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            startC: number;
            stepC: number;
            /** @description The trim for each temperature, over the measured range */
            values: number[];
            /** @description What each entry leaves, by interpolation */
            errorsPct: number[];
            maxErrorPct: number;
            /** @description Somewhere no trim reaches the nominal frequency */
            saturated: boolean;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rcWalk: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description Their trims have 5 and 6 bits; a higher trim is faster
           * @enum {string}
           */
          oscillator: 'osc3' | 'iosc';
          nominalHz: number;
          /** @description m: the length of a measurement, in cycles of the crystal */
          crystalCycles: number;
          /** @description All so far, in order, from the trim that was found in the register */
          measurements: {
            trim: number;
            counts: number;
          }[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description False: write `trim`, measure, and ask again. True: write `trim` and keep it. */
            done: boolean;
            trim: number;
            /** @description Of the best measurement so far */
            frequencyHz: number;
            errorPct: number;
            /** @description The walk reached the end of the register */
            saturated: boolean;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcAnalogSearch: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description The 512 Hz output after each write so far, in order; empty to begin
           * @default []
           */
          measuredHz?: number[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description False: write, let the crystal settle, measure, and ask again. True: write and keep it. */
            done: boolean;
            writes: components['schemas']['RegisterWrite'][];
            /** @description What the write adds to each load capacitor */
            addedPf: number;
            /** @description When done: what was measured under this value */
            errorPpm?: number;
            /** @description The register does not reach zero error; the digital trim must do the rest */
            saturated: boolean;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcCompact: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description A part number of the chip's family, such as MCP7940N, is also taken
           * @enum {string}
           */
          part:
            | 'mcp79410'
            | 'm41t83'
            | 'stm32f1'
            | 'pic24f'
            | 'ade71xx'
            | 's1c17w18'
            | 'stm32-smooth'
            | 'pcf8523'
            | 'pcf85063a'
            | 'ds3231'
            | 'msp430'
            | 'custom';
          trim?: components['schemas']['CustomTrimInput'];
          /** @default {} */
          crystal?: {
            /** @default 25 */
            turnoverC?: number;
            /** @description -0.034 unless given, or 0 on a part that compensates temperature itself */
            curvaturePpmPerC2?: number;
          };
          /** @default -40 */
          minC?: number;
          /** @default 85 */
          maxC?: number;
          /**
           * @description The sensor's slope, for the two forms that take its code
           * @default 1
           */
          cPerCount?: number;
          /**
           * @description The sensor's code at 25 C
           * @default 25
           */
          adc25?: number;
          /**
           * @description The square form divides by two to this power
           * @default 12
           */
          shiftBits?: number;
          /**
           * @description The parabola form divides by this
           * @default 1000
           */
          divisor?: number;
          /**
           * @default nearest
           * @enum {string}
           */
          rounding?: 'nearest' | 'down';
          /** @description `s1c17w18`: seconds between two corrections; 900 unless given */
          periodS?: number;
          /**
           * @description `pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm
           * @enum {number}
           */
          offsetMode?: 0 | 1;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            stepPpm: number;
            mostSteps: number;
            /** @description steps = values[|code - turnoverCode|] */
            halfTable: {
              turnoverCode: number;
              values: number[];
              /** @description Against the curve, at every code or whole degree in the range */
              maxErrorPpm: number;
              /** @description Where the error is largest */
              atC: number;
              /** @description Somewhere in the range firmware has to clamp to `mostSteps` */
              saturated: boolean;
            };
            /** @description steps = (multiplier x (code - turnoverCode)^2 + addend) / divisor */
            square: {
              turnoverCode: number;
              multiplier: number;
              divisor: number;
              /** @description Added before the division, to round */
              addend: number;
              /** @description What firmware's integers must hold */
              largestProduct: number;
              /** @description Against the curve, at every code or whole degree in the range */
              maxErrorPpm: number;
              /** @description Where the error is largest */
              atC: number;
              /** @description Somewhere in the range firmware has to clamp to `mostSteps` */
              saturated: boolean;
            };
            /** @description steps = (multiplier x (whole degrees - turnoverC)^2 + addend) / divisor */
            parabola: {
              turnoverC: number;
              multiplier: number;
              divisor: number;
              /** @description Added before the division, to round */
              addend: number;
              /** @description What firmware's integers must hold */
              largestProduct: number;
              /** @description Against the curve, at every code or whole degree in the range */
              maxErrorPpm: number;
              /** @description Where the error is largest */
              atC: number;
              /** @description Somewhere in the range firmware has to clamp to `mostSteps` */
              saturated: boolean;
            };
            /** @description The same with a multiplier of 1, so that the divisor is AN1413's KT */
            quotient: {
              turnoverC: number;
              multiplier: number;
              divisor: number;
              /** @description Added before the division, to round */
              addend: number;
              /** @description What firmware's integers must hold */
              largestProduct: number;
              /** @description Against the curve, at every code or whole degree in the range */
              maxErrorPpm: number;
              /** @description Where the error is largest */
              atC: number;
              /** @description Somewhere in the range firmware has to clamp to `mostSteps` */
              saturated: boolean;
            };
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcRangeTrim: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description A part number of the chip's family, such as MCP7940N, is also taken
           * @enum {string}
           */
          part:
            | 'mcp79410'
            | 'm41t83'
            | 'stm32f1'
            | 'pic24f'
            | 'ade71xx'
            | 's1c17w18'
            | 'stm32-smooth'
            | 'pcf8523'
            | 'pcf85063a'
            | 'ds3231'
            | 'msp430'
            | 'custom';
          trim?: components['schemas']['CustomTrimInput'];
          /** @default {} */
          crystal?: components['schemas']['UnitCrystalInput'];
          /** @default -40 */
          minC?: number;
          /** @default 85 */
          maxC?: number;
          /** @description `s1c17w18`: seconds between two corrections; 900 unless given */
          periodS?: number;
          /**
           * @description `pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm
           * @enum {number}
           */
          offsetMode?: 0 | 1;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            writes: components['schemas']['RegisterWrite'][];
            /** @description What the writes achieve */
            correctionPpm: number;
            /** @description The wanted correction lies more than half a step beyond the part's range */
            saturated: boolean;
            /** @description `s1c17w18`: firmware writes the register once in each such period */
            periodS?: number;
            /** @description `m41t83`: least time between two writes of the register */
            minRewriteS?: number;
            /** @description The size of the largest net rate in the range */
            maxErrorPpm: number;
            /** @description At every whole degree */
            curve: {
              tempC: number;
              errorPpm: number;
              netPpm: number;
            }[];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcRegulation: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description `s1c17w18`: seconds between two corrections; 900 unless given
           * @default 900
           */
          periodS?: number;
          /** @description The crystal's error at the start and after each period; 1 ppm is 32.768 mHz */
          errorsMillihertz: number[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            periods: {
              /** @description The move of the clock, in 256ths of a second */
              ticks: number;
              /** @description The same, as RTCTRM takes it */
              value: number;
              /** @description The offset that is left for later periods */
              carriedMs: number;
            }[];
            /** @description The offset at the end, with no regulation */
            uncorrectedMs: number;
            /** @description Some period needed more than one write can move */
            saturated: boolean;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcSensorBudget: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /** @default {} */
          crystal?: {
            /** @default 25 */
            turnoverC?: number;
            /** @default -0.034 */
            curvaturePpmPerC2?: number;
          };
          tempC: number;
          /** @description The most by which the sensor may be off, either way */
          sensorErrorC: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            errorPpm: number;
            errorSPerDay: number;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcTable: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description A part number of the chip's family, such as MCP7940N, is also taken
           * @enum {string}
           */
          part:
            | 'mcp79410'
            | 'm41t83'
            | 'stm32f1'
            | 'pic24f'
            | 'ade71xx'
            | 's1c17w18'
            | 'stm32-smooth'
            | 'pcf8523'
            | 'pcf85063a'
            | 'ds3231'
            | 'msp430'
            | 'custom';
          trim?: components['schemas']['CustomTrimInput'];
          /** @default {} */
          crystal?: components['schemas']['UnitCrystalInput'];
          /** @default -40 */
          minC?: number;
          /** @default 85 */
          maxC?: number;
          /** @description `s1c17w18`: seconds between two corrections; 900 unless given */
          periodS?: number;
          /**
           * @description `pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm
           * @enum {number}
           */
          offsetMode?: 0 | 1;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            rtc: components['schemas']['RtcSection'];
            /** @description Somewhere in the range the table is more than a step from what is needed */
            saturated: boolean;
            /** @description The size of the largest net rate in the range */
            maxErrorPpm: number;
            /** @description At every whole degree */
            curve: {
              tempC: number;
              errorPpm: number;
              netPpm: number;
            }[];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  rtcTrim: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /**
           * @description A part number of the chip's family, such as MCP7940N, is also taken
           * @enum {string}
           */
          part:
            | 'mcp79410'
            | 'm41t83'
            | 'stm32f1'
            | 'pic24f'
            | 'ade71xx'
            | 's1c17w18'
            | 'stm32-smooth'
            | 'pcf8523'
            | 'pcf85063a'
            | 'ds3231'
            | 'msp430'
            | 'custom';
          trim?: components['schemas']['CustomTrimInput'];
          /** @description The wanted correction; or give one measurement instead */
          correctionPpm?: number;
          /** @description Positive runs fast */
          errorPpm?: number;
          /** @description The frequency of the clock's test output */
          measuredHz?: number;
          /** @description What that is on a perfect crystal, such as 1, 512 or 32768 */
          nominalHz?: number;
          /** @description The period of the test output */
          measuredPeriodS?: number;
          /** @description What the same timer shows for a perfect crystal */
          nominalPeriodS?: number;
          /** @description What the clock gained; negative if it lost */
          gainedS?: number;
          /** @description The true time in which it did so */
          elapsedS?: number;
          /** @description Cycles of a reference clock, counted while the RTC advanced by `clockS` */
          referenceCounts?: number;
          referenceHz?: number;
          /** @description 1 unless given */
          clockS?: number;
          /** @description A correction that acted on the measurement; 0 unless given */
          inForcePpm?: number;
          /** @description `s1c17w18`: seconds between two corrections; 900 unless given */
          periodS?: number;
          /**
           * @description `pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm
           * @enum {number}
           */
          offsetMode?: 0 | 1;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            writes: components['schemas']['RegisterWrite'][];
            /** @description What the writes achieve */
            correctionPpm: number;
            /** @description The wanted correction lies more than half a step beyond the part's range */
            saturated: boolean;
            /** @description `s1c17w18`: firmware writes the register once in each such period */
            periodS?: number;
            /** @description `m41t83`: least time between two writes of the register */
            minRewriteS?: number;
            /** @description From a measurement: the bare crystal's error */
            errorPpm?: number;
            /** @description From a measurement: the net rate under the trim */
            residualPpm?: number;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  sensorCalibrate: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          sensor: components['schemas']['SensorSettingsInput'];
          factory?: components['schemas']['SensorFactoryInput'];
          /** @description One point gives the offset; more give the slope, and what else the constants can hold */
          points: {
            tempC: number;
            adc?: number;
            /** @description Instead of `adc`: averaged as the part's firmware does */
            readings?: number[];
            /** @description Supply volts, where the code depends on them */
            vdd?: number;
          }[];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SensorLineCalibration'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  sensorConvert: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          sensor: components['schemas']['SensorSettingsInput'];
          factory?: components['schemas']['SensorFactoryInput'];
          adc?: number;
          /** @description Instead of `adc`: averaged as the part's firmware does */
          readings?: number[];
          /** @description Supply volts, where the code depends on them */
          vdd?: number;
          /** @description Instead of a code: converts the other way */
          tempC?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['SensorConversion'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  sensorTable: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          sensor: components['schemas']['SensorSettingsInput'];
          factory?: components['schemas']['SensorFactoryInput'];
          /** @description Supply volts, where the code depends on them */
          vdd?: number;
          /** @description By default -40, or the first step at which the sensor has a code */
          minC?: number;
          /** @description By default 85, or the last step at which the sensor has a code */
          maxC?: number;
          /** @default 5 */
          stepC?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['LookupTable'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  steinhartHartFit: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          points: components['schemas']['ThermistorPointInput'][];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            steinhartHart: components['schemas']['SteinhartHart'];
            maxErrorC: number;
            rmsErrorC: number;
            /** @description The curve's temperature minus the given one, in the points' order */
            residualsC: number[];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  thermistorTable: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          ntc: {
            /** @description Ohms at 25 C; goes with `beta` */
            r25?: number;
            /** @description Kelvins; goes with `r25` */
            beta?: number;
            steinhartHart?: components['schemas']['SteinhartHartInput'];
            /** @description R-T rows, in any order */
            table?: components['schemas']['ThermistorPointInput'][];
          };
          /** @default -40 */
          minC?: number;
          /** @default 125 */
          maxC?: number;
          /** @default 1 */
          stepC?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['LookupTable'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  tsCheck: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /** @enum {string} */
          charger: 'bq25170' | 'bq25188' | 'bq25190' | 'custom';
          ntc: components['schemas']['BatteryNtcInput'];
          /**
           * @description Rs, in series with the thermistor
           * @default 0
           */
          seriesOhms?: number;
          /** @description Rp, from the pin to ground; leave out where none is fitted */
          parallelOhms?: number | null;
          /**
           * @description Of Rs and Rp
           * @default 1
           */
          resistorTolerancePct?: number;
          /** @description In place of the part's own */
          biasMicroamps?: {
            min: number;
            typ: number;
            max: number;
          };
          /** @description Beside or in place of the part's own */
          thresholdVolts?: {
            cold?: components['schemas']['ThresholdVoltsInput'];
            coldExit?: components['schemas']['ThresholdVoltsInput'];
            cool?: components['schemas']['ThresholdVoltsInput'];
            coolExit?: components['schemas']['ThresholdVoltsInput'];
            warm?: components['schemas']['ThresholdVoltsInput'];
            warmExit?: components['schemas']['ThresholdVoltsInput'];
            hot?: components['schemas']['ThresholdVoltsInput'];
            hotExit?: components['schemas']['ThresholdVoltsInput'];
          };
          /** @description Default: the best for `window`, or else the reset value */
          setting?: components['schemas']['ChargerSettingInput'];
          window?: components['schemas']['CellWindowInput'];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['TsCheck'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  tsCurve: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /** @enum {string} */
          charger: 'bq25170' | 'bq25188' | 'bq25190' | 'custom';
          ntc: components['schemas']['BatteryNtcInput'];
          /**
           * @description Rs, in series with the thermistor
           * @default 0
           */
          seriesOhms?: number;
          /** @description Rp, from the pin to ground; leave out where none is fitted */
          parallelOhms?: number | null;
          /**
           * @description Of Rs and Rp
           * @default 1
           */
          resistorTolerancePct?: number;
          /** @description In place of the part's own */
          biasMicroamps?: {
            min: number;
            typ: number;
            max: number;
          };
          /** @description Beside or in place of the part's own */
          thresholdVolts?: {
            cold?: components['schemas']['ThresholdVoltsInput'];
            coldExit?: components['schemas']['ThresholdVoltsInput'];
            cool?: components['schemas']['ThresholdVoltsInput'];
            coolExit?: components['schemas']['ThresholdVoltsInput'];
            warm?: components['schemas']['ThresholdVoltsInput'];
            warmExit?: components['schemas']['ThresholdVoltsInput'];
            hot?: components['schemas']['ThresholdVoltsInput'];
            hotExit?: components['schemas']['ThresholdVoltsInput'];
          };
          /** @description Default: the best for `window`, or else the reset value */
          setting?: components['schemas']['ChargerSettingInput'];
          window?: components['schemas']['CellWindowInput'];
          /** @default -20 */
          minC?: number;
          /** @default 70 */
          maxC?: number;
          /** @default 1 */
          stepC?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['TsCurve'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  tsDesign: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          /** @enum {string} */
          charger: 'bq25170' | 'bq25188' | 'bq25190' | 'custom';
          ntc: components['schemas']['BatteryNtcInput'];
          /**
           * @description Of Rs and Rp
           * @default 1
           */
          resistorTolerancePct?: number;
          window: components['schemas']['CellWindowInput'];
          /**
           * @description Put the typical trips on the window's ends, or keep every corner inside it
           * @default typical
           * @enum {string}
           */
          aim?: 'typical' | 'worst-case';
          /** @description In place of the part's own */
          biasMicroamps?: {
            min: number;
            typ: number;
            max: number;
          };
          /** @description Beside or in place of the part's own */
          thresholdVolts?: {
            cold?: components['schemas']['ThresholdVoltsInput'];
            coldExit?: components['schemas']['ThresholdVoltsInput'];
            cool?: components['schemas']['ThresholdVoltsInput'];
            coolExit?: components['schemas']['ThresholdVoltsInput'];
            warm?: components['schemas']['ThresholdVoltsInput'];
            warmExit?: components['schemas']['ThresholdVoltsInput'];
            hot?: components['schemas']['ThresholdVoltsInput'];
            hotExit?: components['schemas']['ThresholdVoltsInput'];
          };
          /** @description Default: the nearest to `window` that has a network */
          setting?: components['schemas']['ChargerSettingInput'];
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': components['schemas']['TsDesign'];
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  twoLevelBudget: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          ntc: {
            /** @description Ohms at 25 C; goes with `beta` */
            r25?: number;
            /** @description Kelvins; goes with `r25` */
            beta?: number;
            steinhartHart?: components['schemas']['SteinhartHartInput'];
            /** @description R-T rows, in any order */
            table?: components['schemas']['ThermistorPointInput'][];
          };
          refOhms: number;
          /** @default 1 */
          gain?: number;
          /**
           * @description The code for the step between the two levels
           * @default 2047
           */
          fullScaleCode?: number;
          /** @default 1 */
          adcErrorCodes?: number;
          /** @default 1 */
          refTolerancePct?: number;
          /** @default 1 */
          gainTolerancePct?: number;
          /**
           * @description Of the thermistor's resistance
           * @default 0
           */
          ntcTolerancePct?: number;
          /** @description Leave out behind an amplifier */
          adcInputOhms?: number;
          /** @default -20 */
          minC?: number;
          /** @default 60 */
          maxC?: number;
          /** @default 5 */
          stepC?: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            maxErrorC: number;
            points: components['schemas']['TwoLevelBudget'][];
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
  twoLevelReading: {
    parameters: {
      query?: never;
      header?: never;
      path?: never;
      cookie?: never;
    };
    requestBody: {
      content: {
        'application/json': {
          ntc: {
            /** @description Ohms at 25 C; goes with `beta` */
            r25?: number;
            /** @description Kelvins; goes with `r25` */
            beta?: number;
            steinhartHart?: components['schemas']['SteinhartHartInput'];
            /** @description R-T rows, in any order */
            table?: components['schemas']['ThermistorPointInput'][];
          };
          refOhms: number;
          /** @default 1 */
          gain?: number;
          /**
           * @description The code for the step between the two levels
           * @default 2047
           */
          fullScaleCode?: number;
          /** @description The ADC code with the divider at its upper level */
          highCode: number;
          /** @description The ADC code with the divider at its lower level */
          lowCode: number;
        };
      };
    };
    responses: {
      /** @description Success */
      200: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/json': {
            /** @description The difference of the two codes */
            code: number;
            ohms: number;
            tempC: number;
          };
        };
      };
      /** @description The request was refused or failed */
      default: {
        headers: {
          [name: string]: unknown;
        };
        content: {
          'application/problem+json': components['schemas']['Problem'];
        };
      };
    };
  };
}
