-- A factor that is no fraction, such as 65 for 65%, is as good as none.
with in_force as (
    {{ rules_for(ref('market_months')) }}
)

select month, name, locality, value, source from in_force
where locality is not null and value between 0 and 1
order by month, name, locality
