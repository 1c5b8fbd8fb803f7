export type Kind = 'io' | 'buffer_io' | 'media' | 'filesystem' | 'link' | 'timeout' | 'lost' | 'pcie';
