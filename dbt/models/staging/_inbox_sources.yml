# The input kinds of an aggregator. This one declaration drives dbt, the reader, the templates and the reference.
# docs/development.md describes the `meta` keys.
sources:
  - name: inbox
    description: Every row ever taken in, by kind.
    schema: inputs
    tables:
      - name: enrollments
        description: 'A resource''s enrollment, from a month to the end of its capability period or its next row.'
        config: {meta: {check_row: enrollment}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: rip, data_type: varchar, description: The Responsible Interface Party, config: {meta: {cell: identifier, is_key: true}}}
          - {name: program, data_type: varchar, description: The program, config: {meta: {choices: [SCR, EDRP], is_key: true}}}
          - {name: effective_month, data_type: varchar, description: The first auction month to which the row applies, config: {meta: {cell: month, is_key: true}}}
          - {name: zone, data_type: varchar, description: The load zone, config: {meta: {cell: zone}}}
          - {name: transmission_owner, data_type: varchar, description: As in loss_factors, config: {meta: {cell: upper_code}}}
          - {name: account_number, data_type: varchar, description: The utility account, config: {meta: {cell: identifier}}}
          - {name: voltage_level, data_type: varchar, description: As in loss_factors, config: {meta: {cell: lower_code}}}
          - {name: aggregation_id, data_type: varchar, description: Blank for EDRP, config: {meta: {cell: identifier, need: header}}}
          - {name: response_type, data_type: varchar, description: 'Curtailment, generator or both', config: {meta: {choices: [C, G, B]}}}
          - {name: subscribed_load_kw, data_type: double, description: Needed for types C and B; blank or 0 for G, config: {meta: {cell: amount, need: header}}}
          - {name: subscribed_generation_kw, data_type: double, description: Needed for types G and B; blank or 0 for C, config: {meta: {cell: amount, need: header}}}
          - {name: resource_name, data_type: varchar, description: For display, config: {meta: {cell: text, need: nothing}}}
          - {name: sub_load_pocket, data_type: varchar, description: Decides which TDRP calls reach the resource, config: {meta: {cell: upper_code, need: nothing}}}
          - {name: cbl_method, data_type: varchar, description: The energy baseline, config: {meta: {choices: [average_day, weather_adjusted], need: nothing, default: average_day}}}
          - {name: generator_type, data_type: varchar, description: A change needs approval, config: {meta: {cell: lower_code, need: nothing}}}
          - {name: generator_nameplate_kw, data_type: double, description: The local generator's rating, config: {meta: {cell: amount, need: nothing}}}
          - {name: acl_kw, data_type: double, description: An ACL to use in place of the computed one, config: {meta: {cell: amount, need: nothing}}}
          - {name: provisional_acl_kw, data_type: double, description: The RIP's forecast of the ACL; 0 means none, config: {meta: {cell: amount, need: nothing}}}
          - {name: meter_installed_on, data_type: date, description: Needed with a provisional ACL, config: {meta: {cell: date, need: nothing}}}
          - {name: incremental_kw, data_type: double, description: The incremental ACL, config: {meta: {cell: amount, need: nothing}}}
          - {name: shutdown_kw, data_type: double, description: The reduction reported as a change of status, config: {meta: {cell: amount, need: nothing}}}
          - {name: status, data_type: varchar, description: '`separated` ends its enrollment with this RIP and program', config: {meta: {choices: [enrolled, separated], need: nothing, default: enrolled}}}
          - {name: nyiso_status, data_type: varchar, description: The status in DRIS. It replaces the one that we work out, config: {meta: {choices: [accepted, pending, denied, rejected], synonyms: {enrolled: accepted, approved: accepted, under_review: pending}, need: nothing}}}
          - {name: has_history, data_type: boolean, description: Whether NYISO has a performance record of it. Blank lets this home's decide, config: {meta: {cell: flag, need: nothing}}}
          - {name: spot_only, data_type: boolean, description: A new SCR in a mitigated zone, config: {meta: {cell: flag, need: nothing, default: false}}}
          - {name: small_customer_aggregation, data_type: boolean, description: 'Unmetered sites that report as one, through responses', config: {meta: {cell: flag, need: nothing, default: false}}}
          - {name: use_existing_acl, data_type: boolean, description: A request to use the ACL data that NYISO holds, config: {meta: {cell: flag, need: nothing, default: false}}}
          - {name: address, data_type: varchar, description: A change needs approval, config: {meta: {cell: text, need: nothing}}}
          - {name: city, data_type: varchar, description: Part of the address, config: {meta: {cell: text, need: nothing}}}
          - {name: zip_code, data_type: varchar, description: Part of the address, config: {meta: {cell: identifier, need: nothing}}}
          - {name: compliance_question, data_type: varchar, description: 'Kept, not used', config: {meta: {cell: text, need: nothing}}}
          - &submitted_at {name: submitted_at, data_type: timestamptz, description: When the row was given to NYISO}
          - &source_id {name: source_id, data_type: varchar, description: '{{ doc("source_id") }}'}
          - &sheet {name: sheet, data_type: varchar, description: '{{ doc("sheet") }}'}
          - &line {name: line, data_type: bigint, description: '{{ doc("line") }}'}

      - name: meter
        description: 'Interval readings of 5, 10, 15, 20, 30 or 60 minutes. A file that names no resource goes in `inbox/meter/<resource_id>/`.'
        config:
          meta:
            one_of: [[resource_id, account_number], [interval_start, interval_end], [kw, kwh]]
            readings: [kw, kwh]
            file_columns:  # The table has hours, which intake makes of these.
              - {name: resource_id, description: The resource, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
              - {name: account_number, description: The utility account; used if there is no resource_id, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
              - {name: channel, description: Which meter, config: {meta: {choices: [net, load, generator], need: nothing, is_key: true, default: net}}}
              - {name: interval_start, description: When the interval begins, config: {meta: {cell: interval_stamp, need: nothing, is_key: true}}}
              - {name: interval_end, description: When the interval ends, config: {meta: {cell: interval_stamp, need: nothing, is_key: true}}}
              - {name: kw, description: Mean demand over the interval, config: {meta: {cell: number, need: nothing}}}
              - {name: kwh, description: Energy in the interval, config: {meta: {cell: number, need: nothing}}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource}
          - {name: account_number, data_type: varchar, description: The utility account; used if there is no resource_id}
          - {name: channel, data_type: varchar, description: Which meter. Blank means net}
          - {name: hour, data_type: timestamptz, description: '{{ doc("hour") }}'}
          - {name: kw, data_type: double, description: Mean demand over the interval}
          - *submitted_at
          - {name: is_estimated, data_type: boolean, description: '{{ doc("is_estimated") }}'}
          - *source_id
          - *sheet
          - *line
          - {name: last_line, data_type: bigint, description: '{{ doc("last_line") }}'}

      - name: zone_load
        description: 'NYISO''s hourly load by zone, from which peak hours are computed.'
        config: {meta: {readings: [mw]}}
        columns:
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: zone, data_type: varchar, description: The load zone, config: {meta: {cell: zone, is_key: true}}}
          - {name: mw, data_type: double, description: Integrated load, config: {meta: {cell: amount, need: header}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: peak_hours
        description: 'The peak hours that NYISO posted. They replace the computed ones of their zone and period, or month.'
        columns:
          - {name: zone, data_type: varchar, description: The load zone, config: {meta: {cell: zone, is_key: true}}}
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: scope, data_type: varchar, description: Which list, config: {meta: {choices: [period, month], need: nothing, is_key: true, default: period}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: events
        description: 'Events, tests and TDRP calls.'
        config: {meta: {check_row: event}}
        columns:
          - {name: event_id, data_type: varchar, description: Your name for the call, config: {meta: {cell: identifier, is_key: true}}}
          - {name: kind, data_type: varchar, description: What NYISO called, config: {meta: {choices: [event, test_1, test_2, tdrp]}}}
          - {name: programs, data_type: 'varchar[]', description: The programs called, config: {meta: {choices: [SCR, EDRP], is_list: true}}}
          - {name: zones, data_type: 'varchar[]', description: The zones called, config: {meta: {cell: zone, is_list: true}}}
          - {name: start, data_type: timestamptz, description: When it began, config: {meta: {cell: time}}}
          - {name: end, data_type: timestamptz, description: When it ended, config: {meta: {cell: time}}}
          - {name: sub_load_pockets, data_type: 'varchar[]', description: For a TDRP call; blank means the whole zone, config: {meta: {cell: upper_code, is_list: true, need: nothing}}}
          - {name: advisory_at, data_type: timestamptz, description: When the day-ahead advisory was sent, config: {meta: {cell: time, need: nothing}}}
          - {name: activation_at, data_type: timestamptz, description: When the activation was sent, config: {meta: {cell: time, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: notices
        description: 'NYISO''s notices on an event day. Each changes the call for the programs, zones and pockets that it names, and a blank means those named before. An activation can stand in for a row in events.'
        config: {meta: {check_row: notice}}
        columns:
          - {name: event_id, data_type: varchar, description: Your name for the call, config: {meta: {cell: identifier, is_key: true}}}
          - {name: notice, data_type: varchar, description: Which notice, config: {meta: {choices: [advisory, activation, extension, termination, cancellation], is_key: true}}}
          - {name: sent_at, data_type: timestamptz, description: When NYISO sent it, config: {meta: {cell: time, is_key: true}}}
          - {name: kind, data_type: varchar, description: As in events; a new event with none is an event, config: {meta: {choices: [event, test_1, test_2, tdrp], need: nothing}}}
          - {name: programs, data_type: 'varchar[]', description: As in events; a new event with none calls both, config: {meta: {choices: [SCR, EDRP], is_list: true, need: nothing, is_key: true}}}
          - {name: zones, data_type: 'varchar[]', description: The zones called, config: {meta: {cell: zone, is_list: true, need: nothing, is_key: true}}}
          - {name: sub_load_pockets, data_type: 'varchar[]', description: For a TDRP call, config: {meta: {cell: upper_code, is_list: true, need: nothing, is_key: true}}}
          - {name: start, data_type: timestamptz, description: When the event begins, config: {meta: {cell: time, need: nothing}}}
          - {name: end, data_type: timestamptz, description: When it ends; a termination with none ends it at sent_at, config: {meta: {cell: time, need: nothing}}}
          - {name: replied_at, data_type: timestamptz, description: When you confirmed it to NYISO, config: {meta: {cell: time, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: contacts
        description: 'Whom to tell of a call at each site. A site may have several rows, and so may a name.'
        config: {meta: {feeds_ucap: false}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: name, data_type: varchar, description: A person or a desk, config: {meta: {cell: identifier, is_key: true}}}
          - {name: phone, data_type: varchar, description: For the call sheet, config: {meta: {cell: text, need: nothing, is_key: true}}}
          - {name: address, data_type: varchar, description: Where `ucap notify` sends its message, config: {meta: {cell: address, need: nothing, is_key: true}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: outages
        description: 'Times when a site can give less than it declared. They lower the reply to NYISO, and change no offer.'
        config: {meta: {feeds_ucap: false, check_row: outage}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: starts_at, data_type: timestamptz, description: When the outage begins, config: {meta: {cell: time, is_key: true}}}
          - {name: ends_at, data_type: timestamptz, description: When the site is back, config: {meta: {cell: time}}}
          - {name: available_kw, data_type: double, description: The reduction that the site can still give, config: {meta: {cell: amount, need: nothing, default: 0.0}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: peak_generation
        description: 'Local generators'' output in the hour of the NYCA or locality peak, as reported to NYISO each year.'
        config: {meta: {feeds_ucap: false}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: kw, data_type: double, description: The output; 0 if it did not run, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: responses
        description: Hourly event data as reported to NYISO. It wins over meter data.
        config: {meta: {readings: [metered_kw, generator_kw, cbl_kw, generator_cbl_kw]}}
        columns:
          - {name: event_id, data_type: varchar, description: As in events, config: {meta: {cell: identifier, is_key: true}}}
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: metered_kw, data_type: double, description: 'Net load, or the load meter beside either generator column', config: {meta: {cell: number, need: header}}}
          - {name: generator_kw, data_type: double, description: 'Output, net of auxiliary load and load banks', config: {meta: {cell: number, need: nothing}}}
          - {name: cbl_kw, data_type: double, description: The reported baseline, config: {meta: {cell: number, need: nothing}}}
          - {name: generator_cbl_kw, data_type: double, description: The generator's reported baseline, config: {meta: {cell: number, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: adjustments
        description: 'Reductions in other programs, and DSASP baselines, which raise a peak hour''s load.'
        config: {meta: {one_of: [[resource_id, account_number]]}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - {name: account_number, data_type: varchar, description: The utility account; used if there is no resource_id, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: program, data_type: varchar, description: The other program, config: {meta: {choices: [TO, DADRP, DSASP], is_key: true}}}
          - {name: utility_program, data_type: varchar, description: "Tells apart a utility's programs in one hour, of which the highest counts", config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - {name: kw, data_type: double, description: 'The reduction; for DSASP, the baseline', config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: aggregation_moves
        description: Moves between aggregations. A move holds until a later move or enrollment row.
        columns:
          - {name: month, data_type: varchar, description: The auction month, config: {meta: {cell: month, is_key: true}}}
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: aggregation_id, data_type: varchar, description: The new aggregation, config: {meta: {cell: identifier}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: strike_prices
        description: Minimum payment nominations. A price holds until it is replaced.
        columns:
          - {name: aggregation_id, data_type: varchar, description: The aggregation, config: {meta: {cell: identifier, is_key: true}}}
          - {name: month, data_type: varchar, description: The auction month, config: {meta: {cell: month, is_key: true}}}
          - {name: price, data_type: double, description: $/MWh, config: {meta: {cell: price}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: loss_factors
        description: Transmission loss factors.
        columns:
          - {name: transmission_owner, data_type: varchar, description: As in enrollments, config: {meta: {cell: upper_code, is_key: true}}}
          - {name: voltage_level, data_type: varchar, description: As in enrollments, config: {meta: {cell: lower_code, is_key: true}}}
          - {name: effective_from, data_type: date, description: The first day in force, config: {meta: {cell: date, is_key: true}}}
          - {name: loss_factor, data_type: double, description: 4% is 0.04, config: {meta: {cell: fraction}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: sales
        description: 'UCAP sold or bought, by aggregation. A strip runs to the end of its period, or to a later month''s strip rows.'
        columns:
          - {name: month, data_type: varchar, description: The auction month, config: {meta: {cell: month, is_key: true}}}
          - {name: aggregation_id, data_type: varchar, description: The aggregation, config: {meta: {cell: identifier, is_key: true}}}
          - {name: auction, data_type: varchar, description: Where it was sold, config: {meta: {choices: [strip, monthly, spot, bilateral], is_key: true}}}
          - {name: mw, data_type: double, description: UCAP sold; negative for a purchase, config: {meta: {cell: number}}}
          - {name: price, data_type: double, description: $/kW-month, config: {meta: {cell: capacity_price, need: nothing}}}
          - {name: sale_id, data_type: varchar, description: Tells apart several sales of one month and auction, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - {name: is_simulated, data_type: boolean, description: From `ucap awards`. An actual row wins over it, config: {meta: {cell: flag, need: nothing, is_key: true, default: false}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: resource_sales
        description: Partial-sales reports. An aggregation's must add up to its sales; a member with no row is then unsold.
        columns:
          - {name: month, data_type: varchar, description: The auction month, config: {meta: {cell: month, is_key: true}}}
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: kw, data_type: double, description: The UCAP assigned to the resource, config: {meta: {cell: amount}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: posted_factors
        description: The performance factors that NYISO posted. They replace computed ones.
        config: {meta: {check_row: posted_factor}}
        columns:
          - {name: capability_period, data_type: varchar, description: The period to which the factor applies, config: {meta: {cell: period, is_key: true}}}
          - {name: level, data_type: varchar, description: Whose factor, config: {meta: {choices: [program, rip, aggregation], is_key: true}}}
          - {name: id, data_type: varchar, description: The RIP or aggregation; blank for the program, config: {meta: {cell: identifier, need: header, is_key: true}}}
          - {name: factor, data_type: double, description: The factor, config: {meta: {cell: factor}}}
          - {name: month, data_type: varchar, description: If it applies to one month only, config: {meta: {cell: month, need: nothing, is_key: true}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: calendar
        description: Dates from NYISO's calendar. They replace estimates.
        config: {meta: {check_row: calendar_date}}
        columns:
          - {name: milestone, data_type: varchar, description: The milestone, config: {meta: {cell: milestone, is_key: true}}}
          - {name: subject, data_type: varchar, description: 'Its month, capability period or event_id', config: {meta: {cell: identifier, is_key: true}}}
          - {name: closes_at, data_type: timestamptz, description: The deadline, config: {meta: {cell: time}}}
          - {name: opens_at, data_type: timestamptz, description: When the window opens, config: {meta: {cell: time, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: holidays
        description: Holidays beyond the six NERC ones.
        columns:
          - {name: date, data_type: date, description: The day, config: {meta: {cell: date, is_key: true}}}
          - {name: applies_to, data_type: 'varchar[]', description: Blank means both, config: {meta: {choices: [baselines, business_days], is_list: true, need: nothing, is_key: true}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: load_changes
        description: Changes of load and of status that were reported to NYISO.
        config: {meta: {check_row: load_change}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: kind, data_type: varchar, description: Which report, config: {meta: {choices: [load, status], is_key: true}}}
          - {name: starts_on, data_type: date, description: The first day, config: {meta: {cell: date, is_key: true}}}
          - {name: kw, data_type: double, description: The fall in load, config: {meta: {cell: amount}}}
          - {name: ends_on, data_type: date, description: The last day, config: {meta: {cell: date, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: parameters
        description: 'Your own rule values, such as the yearly accreditation factors. They replace the shipped ones.'
        config: {meta: {check_row: parameter}}
        columns:
          - {name: name, data_type: varchar, description: A name from the table of rule values, config: {meta: {cell: lower_code, is_key: true}}}
          - {name: value, data_type: double, description: In that rule value's unit, config: {meta: {cell: factor}}}
          - {name: effective_from, data_type: date, description: The first day in force, config: {meta: {cell: date, is_key: true}}}
          - {name: locality, data_type: varchar, description: Blank means all, config: {meta: {cell: locality, need: nothing, is_key: true}}}
          - {name: effective_to, data_type: date, description: The last day in force; blank ends an accreditation factor on 30 April, config: {meta: {cell: date, need: nothing}}}
          - {name: source, data_type: varchar, description: Where the value comes from, config: {meta: {cell: text, need: nothing}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: lbmp
        description: NYISO's hourly real-time zonal prices.
        config: {meta: {feeds_ucap: false, readings: [price]}}
        columns:
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: zone, data_type: varchar, description: The load zone, config: {meta: {cell: zone, is_key: true}}}
          - {name: price, data_type: double, description: $/MWh, config: {meta: {cell: price, need: header}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: day_ahead_schedules
        description: 'DADRP and DSASP schedules, which are not paid a second time.'
        config: {meta: {feeds_ucap: false}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: hour, data_type: timestamptz, description: The hour, config: {meta: {cell: hour, is_key: true}}}
          - {name: program, data_type: varchar, description: The other program, config: {meta: {choices: [DADRP, DSASP], is_key: true}}}
          - {name: kw, data_type: double, description: The schedule, config: {meta: {cell: amount}}}
          - {name: contribution_fraction, data_type: double, description: The resource's share of it, config: {meta: {cell: fraction, need: nothing, default: 1.0}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: price_forecasts
        description: 'The spot prices that you expect, for planning. They stand in until a month has its own spot price.'
        config: {meta: {feeds_ucap: false}}
        columns:
          - {name: month, data_type: varchar, description: The auction month, config: {meta: {cell: month, is_key: true}}}
          - {name: locality, data_type: varchar, description: NYCA is read as ROS; G-J and GHIJ as GHI, config: {meta: {cell: locality, is_key: true}}}
          - {name: price_usd_per_kw_month, data_type: double, description: The price that you expect, config: {meta: {cell: capacity_price}}}
          - {name: price_case, data_type: varchar, description: Which of the forecast's three prices, config: {meta: {choices: [usual, low, high], need: nothing, is_key: true, default: usual}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: auction_prices
        description: Capacity clearing prices.
        config: {meta: {feeds_ucap: false}}
        columns:
          - {name: month, data_type: varchar, description: The auction month, config: {meta: {cell: month, is_key: true}}}
          - {name: locality, data_type: varchar, description: NYCA is read as ROS; G-J and GHIJ as GHI, config: {meta: {cell: locality, is_key: true}}}
          - {name: auction, data_type: varchar, description: The auction, config: {meta: {choices: [strip, monthly, spot], is_key: true}}}
          - {name: price_usd_per_kw_month, data_type: double, description: The clearing price, config: {meta: {cell: capacity_price}}}
          - {name: is_simulated, data_type: boolean, description: From `ucap awards`. An actual row wins over it, config: {meta: {cell: flag, need: nothing, is_key: true, default: false}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: customer_terms
        description: 'What a customer gets of its resource''s revenue and bears of its charges, from a month until its next row.'
        config: {meta: {feeds_ucap: false, one_of: [[capacity_share, fixed_usd_per_kw_month]], check_row: customer_terms}}
        columns:
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, is_key: true}}}
          - {name: effective_month, data_type: varchar, description: The first month of these terms, config: {meta: {cell: month, is_key: true}}}
          - {name: capacity_share, data_type: double, description: The customer's share of capacity revenue, config: {meta: {cell: fraction, need: nothing}}}
          - {name: fixed_usd_per_kw_month, data_type: double, description: 'In place of a share, what the customer gets a month for each kW of its UCAP that was sold', config: {meta: {cell: capacity_price, need: nothing}}}
          - {name: energy_share, data_type: double, description: The customer's share of energy and guarantee payments, config: {meta: {cell: fraction}}}
          - {name: charge_share, data_type: double, description: The customer's share of charges; blank means that it bears none, config: {meta: {cell: fraction, need: nothing, default: 0.0}}}
          - {name: customer_id, data_type: varchar, description: 'Who is paid. Sites with the same one get one payout; blank means the resource_id', config: {meta: {cell: identifier, need: nothing}}}
          - {name: scales_with_performance, data_type: boolean, description: Whether the customer's capacity is multiplied by the site's own performance in that period, config: {meta: {cell: flag, need: nothing, default: false}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line

      - name: invoices
        description: 'What NYISO paid and charged, to compare with our statements. The rows of a month add up.'
        config: {meta: {feeds_ucap: false}}
        columns:
          - {name: rip, data_type: varchar, description: The Responsible Interface Party, config: {meta: {cell: identifier, is_key: true}}}
          - {name: month, data_type: varchar, description: 'The month that the amount is for, not that of the invoice', config: {meta: {cell: month, is_key: true}}}
          - {name: invoice_line, data_type: varchar, description: What the amount is for, config: {meta: {title: line, choices: [capacity, energy, guarantee, deficiency], is_key: true}}}
          - {name: amount_usd, data_type: double, description: A payment is positive. A deficiency is a charge with either sign, config: {meta: {cell: money}}}
          - {name: invoice_id, data_type: varchar, description: Tells several invoices of one month apart, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - {name: event_id, data_type: varchar, description: 'The call, as in events', config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - {name: resource_id, data_type: varchar, description: The resource, config: {meta: {cell: identifier, need: nothing, is_key: true}}}
          - *submitted_at
          - *source_id
          - *sheet
          - *line
