import { Bug } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { messageOf } from '../../winbio/errors.ts';
import { Empty } from '../ui/layout.tsx';

/** A screen that cannot be drawn does not take the others with it. */
export class Boundary extends Component<{ children: ReactNode }, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown): { failure: string } {
    return { failure: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === undefined) return this.props.children;
    return (
      <Empty icon={Bug} title="This screen could not be shown">
        {this.state.failure} The unit still runs. Go to another screen and come back.
      </Empty>
    );
  }
}
