/** Every finding that docs/findings.md describes. A mute must name one, so that a typing error is caught. */
export const FINDING_CODES = [
'attribute_failing','command_timeouts','critical_warning','early_errors','end_to_end_errors_growing','erase_fails_growing','factory_bad_blocks','idle_among_busy','link_degraded','link_errors_growing','link_errors_old','link_errors_stray','missing','offline_uncorrectable_growing','old_damage','pending_sectors_growing','program_fails_growing','reallocations_growing','sectors_cleared','sibling_failed','slow','slow_chronic','slow_host','slow_recently','smart_failed','spare_low','stalled','too_hot','uncorrectable_errors_growing','wear_high','wear_out_soon','write_amplification_high','write_amplification_low','write_imbalance','young',
];
