import { FleetGauges, ServiceTotals, TOTALS } from '#fleet';
import { Controller, Header } from '@nestjs/common';
import { Counter, Gauge, prometheusContentType, Registry } from 'prom-client';
import { Route } from '../http/route.js';

@Controller()
export class MetricsController {
  constructor(
    private readonly totals: ServiceTotals,
    private readonly gauges: FleetGauges,
  ) {}

  @Route('GET /metrics', {
    access: 'metrics',
    summary: 'Prometheus metrics',
    description:
      'They cover the whole service, whichever API answers. The metrics key is TRIMTAB_METRICS_KEY.',
    returns: 'text/plain',
  })
  @Header('content-type', prometheusContentType)
  async getMetrics(): Promise<string> {
    const registry = new Registry();
    const named = (name: string, help: string) => ({ name: `trimtab_${name}`, help, registers: [registry] });

    const totals = await this.totals.read();
    for (const [name, help] of Object.entries(TOTALS)) {
      new Counter(named(`${name}_total`, help)).inc(totals[name as keyof typeof TOTALS] ?? 0);
    }
    const { pendingDevices, queueAgeS, updates } = await this.gauges.read();
    new Gauge(named('pending_devices', 'Devices waiting for the workers')).set(pendingDevices);
    new Gauge(named('queue_age_seconds', 'How long the oldest pending device has waited')).set(queueAgeS);
    const byState = new Gauge({ ...named('updates', 'Updates by state'), labelNames: ['state'] });
    for (const [state, count] of updates) byState.set({ state }, count);
    return registry.metrics();
  }
}
