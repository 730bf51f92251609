import { Table } from '@mantine/core';
import type { ReactNode } from 'react';
import { Empty } from './loaded.js';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** Numbers align right, prose wraps, and the rest stays on one line. */
  kind?: 'number' | 'prose';
}

export interface TableProps<Row> {
  label: string;
  /** A `false` entry is left out. */
  columns: (Column<Row> | false)[];
  /** Needed where rows hold controls, which must stay with their row when the list moves. */
  keyOf?: (row: Row) => string;
  empty?: ReactNode;
}

export function DataTable<Row>({ label, rows, keyOf, empty, ...props }: TableProps<Row> & { rows: Row[] }) {
  if (rows.length === 0) return empty ? <Empty>{empty}</Empty> : null;
  const columns = props.columns.filter((column) => column !== false);
  return (
    <div className="scroller" role="group" aria-label={label} tabIndex={0}>
      <Table
        aria-label={label}
        fz="xs"
        verticalSpacing={5}
        horizontalSpacing={8}
        tabularNums
        highlightOnHover
      >
        <Table.Thead>
          <Table.Tr>
            {columns.map(({ title, kind }, index) => (
              <Table.Th key={index} scope="col" className={kind}>
                {title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, rowIndex) => (
            <Table.Tr key={keyOf?.(row) ?? rowIndex}>
              {columns.map(({ title, cell, kind = 'compact' }, index) => (
                <Table.Td key={index} className={kind} data-title={title}>
                  {cell(row)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}
