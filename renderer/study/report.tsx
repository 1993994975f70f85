// biome-ignore-all lint/suspicious/noArrayIndexKey: a report's lists never change their order
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Chart } from '../../study/report/charts.ts';
import type { Block, Report } from '../../study/report/describe.ts';
import { scoreText } from '../../study/report/figures.ts';
import type { Pair } from '../../study/worst-pairs.ts';
import { bench } from '../connection.ts';
import { Pairs } from '../print/pairs.tsx';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Badge, Callout } from '../ui/status.tsx';
import { useAnswer } from '../ui/use-answer.ts';
import { spelledOut, withFieldNames } from '../ui/words.ts';

const TONES = { met: 'good', 'not met': 'bad', 'not proven': 'warn' } as const;

/** Short, and its cells wrap: not a job for the virtual table. */
export function Rows({ head, rows }: { head: string[]; rows: ReactNode[][] }): ReactElement {
  return (
    <table>
      <thead>
        <tr>
          {head.map((name) => (
            <th key={name} scope="col">
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells], row) => (
          <tr key={row}>
            <th scope="row">{name}</th>
            {cells.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function ChartView({ title, description, viewBox, marks }: Chart): ReactElement {
  return (
    <figure className="chart">
      <figcaption>{title}</figcaption>
      <svg viewBox={viewBox} role="img" aria-label={description}>
        {marks.map(({ tag: Tag, className, attributes, text }, index) => (
          <Tag key={index} className={className} {...attributes}>
            {text}
          </Tag>
        ))}
      </svg>
    </figure>
  );
}

function PairDialog({ pair, onClose }: { pair: Pair; onClose(): void }): ReactElement {
  const { value, error } = useAnswer(() => bench.studyPair([pair.probe, pair.closest]), [pair]);
  return (
    <Dialog wide title={`${pair.probe} and ${pair.candidate}: score ${scoreText(pair.score)}`} onClose={onClose}>
      {error ? (
        <Callout tone="bad">{error}</Callout>
      ) : (
        <div className="study-pair">{value && <Pairs {...value} isRefused={pair.score < value.threshold} />}</div>
      )}
    </Dialog>
  );
}

function PairList({ title, pairs }: { title: string; pairs: Pair[] }): ReactElement {
  const [opened, setOpened] = useState<Pair>();
  const rows = pairs.map((pair) => [
    pair.probe,
    pair.candidate,
    scoreText(pair.score),
    <Button
      key="open"
      variant="quiet"
      aria-label={`Open ${pair.probe} and ${pair.candidate}`}
      onClick={() => setOpened(pair)}
    >
      Open
    </Button>,
  ]);
  return (
    <div className="pair-list">
      <h4>{title}</h4>
      <Rows head={['Probe', 'Candidate', 'Score', 'Prints']} rows={rows} />
      {opened && <PairDialog pair={opened} onClose={() => setOpened(undefined)} />}
    </div>
  );
}

function BlockView({ block }: { block: Block }): ReactElement {
  switch (block.kind) {
    case 'text':
      return <p>{withFieldNames(block.text)}</p>;
    case 'figures':
      return (
        <dl className="figures">
          {block.figures.map(({ name, value, detail }) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd>
                <strong>{value}</strong>
                <small>{detail}</small>
              </dd>
            </div>
          ))}
        </dl>
      );
    case 'table':
      return <Rows head={block.head} rows={block.rows} />;
    case 'verdicts':
      return (
        <Rows
          head={['Requirement', 'Verdict', 'Evidence']}
          rows={block.verdicts.map(({ requirement, verdict, evidence }) => [
            requirement,
            <Badge key="verdict" tone={TONES[verdict]}>
              {spelledOut(verdict)}
            </Badge>,
            evidence,
          ])}
        />
      );
    case 'charts':
      return (
        <div className="halves">
          {block.charts.map((chart) => (
            <ChartView key={chart.title} {...chart} />
          ))}
        </div>
      );
    case 'pairs':
      return (
        <div className="halves">
          {block.lists.map((list) => (
            <PairList key={list.title} {...list} />
          ))}
        </div>
      );
  }
}

export function ReportView({ report: { subtitle, sections } }: { report: Report }): ReactElement {
  return (
    <article className="report">
      <p className="muted">{subtitle}</p>
      {sections.map(({ title, blocks }) => (
        <section key={title} className="stack">
          <h3>{title}</h3>
          {blocks.map((block, index) => (
            <BlockView key={index} block={block} />
          ))}
        </section>
      ))}
    </article>
  );
}
