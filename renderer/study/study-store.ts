import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Reading } from '../../bench/api/reading.ts';
import type { UnitChoice } from '../../bench/api/settings.ts';
import type { StudyState } from '../../bench/api/study.ts';
import type { SensorClass } from '../../study/options.ts';
import { bench, onBenchEvent } from '../connection.ts';
import { choosePath } from '../store/dialogs.ts';
import { reporting, tell } from '../store/messages.ts';
import { goTo } from '../store/navigation.ts';
import { fileName } from '../ui/words.ts';

/** What is empty is left to the study's defaults. */
interface StudyForm extends Pick<UnitChoice, 'configuration' | 'sensorMode'> {
  folder: string;
  names: string;
  reading: Reading;
  package: string;
  engineAdapter: string;
  driver: string;
  sensorClass: SensorClass | '';
  dpi?: number;
  enroll?: number;
  threshold?: number;
  width?: number;
  height?: number;
  resample?: number;
}

export const useStudyForm = create(
  persist<StudyForm>(
    () => ({ folder: '', names: '', reading: {}, package: '', engineAdapter: '', driver: '', sensorClass: '' }),
    {
      name: 'study',
      version: 1,
    },
  ),
);

export const useStudy = create<StudyState>(() => ({}));

const replace = (state: StudyState): void => useStudy.setState(state, true);

onBenchEvent('study', replace);
onBenchEvent('studyProgress', (progress) => useStudy.setState({ progress }));
void reporting(bench.study().then(replace));

/** The user sees how the folder is grouped, and starts the study. */
export function proposeStudy(folder: string): void {
  useStudyForm.setState({ folder, names: '' });
  goTo('evaluate');
}

export function startStudy(): void {
  const { width, height, engineAdapter, sensorClass, reading, ...form } = useStudyForm.getState();
  const crop = width && height ? { width, height } : undefined;
  void reporting(
    bench.startStudy({
      ...form,
      ...reading,
      names: form.names || undefined,
      crop,
      package: form.package || undefined,
      configuration: form.package ? form.configuration : undefined,
      sensorMode: form.package || engineAdapter ? form.sensorMode : undefined,
      engineAdapter: engineAdapter || undefined,
      driver: form.driver || undefined,
      sensorClass: sensorClass || undefined,
    }),
  );
}

async function save(title: string, defaultPath: string, write: (path: string) => Promise<void>): Promise<void> {
  const path = await choosePath({ kind: 'save', title, defaultPath, extensions: defaultPath.split('.').slice(1) });
  if (!path) return;
  await write(path);
  tell('good', `Saved ${fileName(path)}.`);
}

export const saveReport = (images: boolean): void =>
  void reporting(save('Save the report', 'report.html', (path) => bench.saveStudyReport({ path, images })));

export const saveScores = (): void =>
  void reporting(save('Save the scores', 'scores.csv', (path) => bench.saveStudyScores(path)));
