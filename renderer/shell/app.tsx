import { Fragment, type ReactElement } from 'react';
import { SCREEN_IDS, SCREEN_TITLES, screenKey } from '../../bench/api/commands.ts';
import { ExportDialog } from '../captures/export.tsx';
import icon from '../icon.svg';
import { goTo, useNavigation } from '../store/navigation.ts';
import { Boundary } from './boundary.tsx';
import { Dialogs } from './dialogs.tsx';
import { Banner, Messages } from './notices.tsx';
import { SCREENS } from './screens.ts';
import { UnitBar } from './unit-bar.tsx';

/** A browser keeps Ctrl and the digits for its tabs. */
const MODIFIER = window.ridgebench ? (navigator.platform.startsWith('Mac') ? '⌘' : 'Ctrl+') : 'Alt+';

export function App(): ReactElement {
  const { screen } = useNavigation();
  const View = SCREENS[screen].view;
  return (
    <div className="app">
      <nav className="rail" aria-label="Screens">
        <img src={icon} alt="Ridgebench" />
        {SCREEN_IDS.map((id) => {
          const { icon: Icon, group } = SCREENS[id];
          return (
            <Fragment key={id}>
              {group && <small>{group}</small>}
              <button
                type="button"
                title={`${SCREEN_TITLES[id]} (${MODIFIER}${screenKey(id)})`}
                aria-current={id === screen ? 'page' : undefined}
                onClick={() => goTo(id)}
              >
                <Icon strokeWidth={1.6} />
                {SCREEN_TITLES[id]}
              </button>
            </Fragment>
          );
        })}
      </nav>
      <UnitBar />
      <Banner />
      <main>
        <Boundary key={screen}>
          <View />
        </Boundary>
      </main>
      <Messages />
      <ExportDialog />
      <Dialogs />
    </div>
  );
}
