SELECT 'asOf=' || now || '&changesThrough=' || cursor FROM clock, feed;
