import { Navigate, NavLink } from 'react-router';
import { useNameInPath } from '../../data/view.js';
import { Page } from '../../ui/page.js';
import { TsCheckTool, TsCurveTool, TsDesignTool } from './charger-tools.js';
import { ClockFitTool } from './clock-fit-tool.js';
import { FitTool } from './fit-tool.js';
import { RangeTrimTool, TrimTableTool } from './range-tools.js';
import { BudgetTool, TableTool } from './thermistor-tools.js';
import { TrimTool } from './trim-tool.js';

const TOOLS = [
  {
    name: 'trim',
    label: 'Clock trim',
    Tool: TrimTool,
    note: 'The register values nearest to a wanted correction. Positive speeds the clock up.',
  },
  {
    name: 'clock-fit',
    label: 'Clock fit',
    Tool: ClockFitTool,
    note: "A crystal's curve and its trim from a drift log, computed in the same way as for a fleet.",
  },
  {
    name: 'range-trim',
    label: 'Trim for a range',
    Tool: RangeTrimTool,
    note: 'The one fixed trim that does best over a range of temperatures.',
  },
  {
    name: 'trim-table',
    label: 'Trim table',
    Tool: TrimTableTool,
    note: 'A trim for each temperature, for firmware to pick from.',
  },
  {
    name: 'fit',
    label: 'Thermistor fit',
    Tool: FitTool,
    note: "R25, beta and Steinhart-Hart coefficients from a thermistor's table.",
  },
  {
    name: 'table',
    label: 'Thermistor table',
    Tool: TableTool,
    note: "A thermistor's look-up table, and the error of reading it.",
  },
  {
    name: 'budget',
    label: 'Error budget',
    Tool: BudgetTool,
    note: 'How much each source of error adds, in a thermistor divider that is read at two drive levels.',
  },
  {
    name: 'ts-design',
    label: 'TS design',
    Tool: TsDesignTool,
    note: "The resistors that make a charger stop at the cell's limits.",
  },
  {
    name: 'ts-check',
    label: 'TS check',
    Tool: TsCheckTool,
    note: 'The temperatures at which a given resistor network makes a charger stop, over every tolerance.',
  },
  {
    name: 'ts-curve',
    label: 'TS voltage',
    Tool: TsCurveTool,
    note: "The TS pin's voltage against temperature, and where it crosses the charger's thresholds.",
  },
];

export function WorkbenchPage() {
  const chosen = useNameInPath();
  const tool = TOOLS.find(({ name }) => name === chosen);
  if (!tool) return <Navigate to={`/workbench/${TOOLS[0]!.name}`} replace />;
  return (
    <Page title="Workbench" note="Calculators for a hardware design. They store nothing.">
      <nav className="tabs" aria-label="Calculators">
        {TOOLS.map(({ name, label }) => (
          <NavLink key={name} to={`/workbench/${name}`}>
            {label}
          </NavLink>
        ))}
      </nav>
      <p>{tool.note}</p>
      <tool.Tool />
    </Page>
  );
}
